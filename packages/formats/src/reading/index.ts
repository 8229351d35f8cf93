// `@rigdeck/formats/reading`: the reader alone. A bundler loads all that an entry point names, and the whole package
// brings zod with it, which takes longer to load than a recording does to open.
export { FormatError } from "../format-error.ts";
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
} from "../header/header.ts";
export {
  type ChannelsByType,
  enabledChannels,
  type Scale,
  samplesPerBlock,
  samplesPerRow,
  scaleOf,
} from "../header/signals.ts";
export { type Choice, type Chosen, chooseRecordings, openRecording } from "./choose-recordings.ts";
export { type FindOptions, type Found, findRecordings } from "./find-recordings.ts";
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
} from "./recording.ts";
export type { Problem } from "./walk.ts";
