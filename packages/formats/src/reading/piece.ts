import type { Layout, SignalType } from "../header/header.ts";
import type { ChannelsByType } from "../header/signals.ts";
import type { PieceName } from "../piece-name.ts";
import type { StoredHeader } from "./header-reader.ts";
import type { PieceSummary, Warning } from "./recording.ts";
import type { Run } from "./runs.ts";

/** One `.rhd` file or one folder of `.dat` files, measured but not held open. */
export interface Piece extends Pick<PieceSummary, "path" | "files" | "spareBytes"> {
  readonly name: PieceName;
  readonly layout: Layout | "header-only";
  readonly stored: StoredHeader;
  readonly channels: ChannelsByType;
  /** The readable samples. */
  readonly runs: readonly Run[];
  readonly warnings: readonly Warning[];
  reader(): PieceReader;
}

/** Rows of one signal to be read, sample-major, into `words`. */
export interface Request {
  readonly type: SignalType;
  /** Indexes into the piece's channels. Digital types ignore them and give one column, the word of all lines. */
  readonly channels: readonly number[];
  /** Gives amplifier values as the board does, instead of signed. */
  readonly offsetBinary?: boolean;
}

/** Opens files as it needs them, and keeps them and its buffers until closed. One call at a time. */
export interface PieceReader {
  /** Fills `into[i]` for `requests[i]` with the rows at samples `start`, `start + samplesPerRow`, ... before `end`. */
  read(start: number, end: number, requests: readonly Request[], into: readonly Uint16Array[]): Promise<void>;
  close(): Promise<void>;
}

export interface OpenOptions {
  /**
   * Reads every timestamp. Otherwise breaks are found by bisection, which misses those that cancel out, such as a
   * spoilt block in the middle of a large file.
   */
  readonly thorough?: boolean;
}
