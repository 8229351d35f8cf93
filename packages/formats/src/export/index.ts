// `@rigdeck/formats/export`: for commands that should start without loading the whole package.
export { type ExportResult, exportRecording } from "./export-recording.ts";
export { EXPORT_FORMATS, type ExportFormat } from "./formats.ts";
export { checkOptions, type ExportOptions, type ExportSession, type ExportSubject } from "./options.ts";
