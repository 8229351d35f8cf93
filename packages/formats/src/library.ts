// `rigdeck/formats`: what other people's programs may rely on. A name that is added here stays for good;
// `index.ts` has more, for Rigdeck's own use.
export { type Columns, interleaved } from "@rigdeck/dsp";
export type { RigEvent, Session, SettingsPatch } from "@rigdeck/protocol";
export { type AlignOptions, alignSessions, type GroupAlignment } from "./alignment/align-sessions.ts";
export { type Alignment, onAxis } from "./alignment/alignment.ts";
export { type Verdict, type VerifyOptions, verify } from "./checking/verify.ts";
export { appendChecksums, type Checksum, hashFile, parseChecksums } from "./checksums.ts";
export { type ExportResult, exportRecording } from "./export/export-recording.ts";
export { EXPORT_FORMATS, type ExportFormat } from "./export/formats.ts";
export type { ExportOptions, ExportSession, ExportSubject } from "./export/options.ts";
export { buildHeader, type ChannelChanges, type Chip, type HeaderSettings } from "./header/build-header.ts";
export { parseHeader } from "./header/parse-header.ts";
export { serialiseHeader } from "./header/serialise-header.ts";
export * from "./reading/index.ts";
export { type ClosedPiece, closeCutPiece } from "./repair/close-cut-piece.ts";
export { type Repair, type RepairOptions, repair } from "./repair/repair.ts";
export { readSession, readSessionEvents } from "./session/session-folder.ts";
export {
  type ImpedanceRow,
  type ImpedanceTable,
  readImpedanceCsv,
  writeImpedanceCsv,
} from "./side-files/impedance-csv.ts";
export { type ProbeFileSite, readProbeMap, wireProbe } from "./side-files/probe-map.ts";
export { readSettingsFile } from "./side-files/settings-file.ts";
export { writeSettingsJson } from "./side-files/settings-json.ts";
export { writeSettingsIsf } from "./side-files/settings-to-isf.ts";
export type { Blocks } from "./writing/blocks.ts";
export { type Copy, type CopyOptions, copyRecording } from "./writing/copy-recording.ts";
export { bytesPerSecond } from "./writing/data-rate.ts";
export type { ClosedFile, OpenedFile } from "./writing/piece-files.ts";
export { RecordingWriter, type WriterOptions } from "./writing/recording-writer.ts";
