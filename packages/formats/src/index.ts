export { type Verdict, type VerifyOptions, verify } from "./checking/verify.ts";
export { appendChecksums, CHECKSUMS_FILE, type Checksum, hashFile, parseChecksums } from "./checksums.ts";
export { type ExportResult, exportRecording } from "./export/export-recording.ts";
export { EXPORT_FORMATS, type ExportFormat } from "./export/formats.ts";
export type { ExportOptions, ExportSession, ExportSubject } from "./export/options.ts";
export { FormatError, fileError } from "./format-error.ts";
export { buildHeader, type ChannelChanges, type Chip, type HeaderSettings } from "./header/build-header.ts";
export {
  type Channel,
  type Header,
  LAYOUTS,
  type Layout,
  notchState,
  SIGNAL_TYPES,
  type SignalGroup,
  type SignalType,
  versionText,
} from "./header/header.ts";
export { parseHeader } from "./header/parse-header.ts";
export { serialiseHeader } from "./header/serialise-header.ts";
export {
  type ChannelsByType,
  enabledChannels,
  type Scale,
  samplesPerBlock,
  samplesPerRow,
  scaleOf,
} from "./header/signals.ts";
export { type Choice, type Chosen, chooseRecordings, openRecording } from "./reading/choose-recordings.ts";
export { type FindOptions, type Found, findRecordings } from "./reading/find-recordings.ts";
export type {
  Chunk,
  Edge,
  Gap,
  PieceSummary,
  Range,
  RawValues,
  Recording,
  Stretch,
  Warning,
  Window,
} from "./reading/recording.ts";
export type { Problem } from "./reading/walk.ts";
export { type ClosedPiece, closeCutPiece } from "./repair/close-cut-piece.ts";
export { type Repair, type RepairOptions, repair } from "./repair/repair.ts";
export * from "./session/session-folder.ts";
export * from "./side-files/impedance-csv.ts";
export * from "./side-files/probe-map.ts";
export { readSettingsFile } from "./side-files/settings-file.ts";
export { writeSettingsJson } from "./side-files/settings-json.ts";
export { writeSettingsIsf } from "./side-files/settings-to-isf.ts";
export { MAX_SIDE_FILE_BYTES } from "./side-files/text.ts";
export type { Blocks } from "./writing/blocks.ts";
export { type Copy, type CopyOptions, copyRecording } from "./writing/copy-recording.ts";
export { bytesPerSecond } from "./writing/data-rate.ts";
export { type Disk, type DiskFile, localDisk } from "./writing/disk.ts";
export type { ClosedFile, OpenedFile } from "./writing/piece-files.ts";
export { RecordingWriter, type WriterOptions } from "./writing/recording-writer.ts";
