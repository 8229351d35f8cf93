import type { Header, Layout, SignalType } from "../header/header.ts";
import type { ChannelsByType } from "../header/signals.ts";
import type { Blocks } from "../writing/blocks.ts";

/** Damage or doubt that does not keep a recording from being read. */
export interface Warning {
  readonly code:
    | "cut-short"
    | "gap"
    | "restart"
    | "garbled"
    | "timing-assumed"
    | "missing-file"
    | "unequal-lengths"
    | "header-only";
  readonly message: string;
}

/** Samples with consecutive timestamps. `start` counts stored samples from 0, as every position here does. */
export interface Stretch {
  readonly start: number;
  readonly samples: number;
  /** Unwrapped: time goes on rising past 2^31 and 2^32. */
  readonly firstTimestamp: number;
}

/** A forward jump in time, just before the stored sample `start`. */
export interface Gap {
  readonly start: number;
  readonly firstMissingTimestamp: number;
  readonly missingSamples: number;
}

/** One `.rhd` file, or one folder of `.dat` files. */
export interface PieceSummary {
  readonly path: string;
  readonly start: number;
  readonly samples: number;
  /** What follows the last readable sample. */
  readonly spareBytes: number;
  readonly files: readonly { readonly path: string; readonly bytes: number }[];
}

/** A stretch of stored samples, counted at the amplifier rate for every signal type. It is cut at the recording's end. */
export interface Range {
  /** Default 0. */
  readonly start?: number;
  /** Default: to the end. */
  readonly samples?: number;
}

export interface Window extends Range {
  /** Default `amplifier`. */
  readonly type?: SignalType;
  /** Native names, or indexes into `channels[type]`, in the order wanted. Default: all, in file order. */
  readonly channels?: readonly (string | number)[];
  /** Filters amplifier samples if the header names a notch that they have not had, each piece afresh as Intan's readers do. */
  readonly notch?: boolean;
}

/** Sample-major values: channel `c` at row `r` is `values[r * channels + c]`, and lies at sample `start + r * samplesPerRow`. */
export interface Chunk<Values> {
  readonly start: number;
  readonly rows: number;
  readonly channels: number;
  readonly samplesPerRow: number;
  readonly values: Values;
}

/** Amplifier and temperature values are signed, the others unsigned. A digital line is 0 or 1. */
export type RawValues = Int16Array | Uint16Array;

export interface Edge {
  /** The line's native name. */
  readonly channel: string;
  /** The first sample at the new level. */
  readonly sample: number;
  readonly timestamp: number;
  readonly rising: boolean;
}

/**
 * One Intan data set on one sample clock, in any layout and any number of pieces, as it was when opened. It keeps
 * no file open between calls, so there is nothing to close.
 */
export interface Recording {
  /** The first piece. */
  readonly path: string;
  readonly layout: Layout | "header-only";
  readonly header: Header;
  /** The enabled channels, less any whose file is missing. */
  readonly channels: ChannelsByType;
  readonly samples: number;
  /** `null` if there are no samples. */
  readonly firstTimestamp: number | null;
  /** A new one starts wherever time jumps, forward or back. */
  readonly stretches: readonly Stretch[];
  readonly gaps: readonly Gap[];
  readonly warnings: readonly Warning[];
  /** The clock reading in the first piece's name, as `2014-06-12T14:30:00`. Intan's files store no date and no zone. */
  readonly startTime: { readonly local: string; readonly source: "file-name" | "folder-name" } | null;
  readonly pieces: readonly PieceSummary[];

  /** The unwrapped timestamp of a stored sample. Seconds are timestamps divided by the sample rate. */
  timestampAt(sample: number): number;
  /** Counts, in a buffer that is the caller's. `scaleOf` gives their scale. */
  read(window?: Window): Promise<Chunk<RawValues>>;
  /** Microvolts for amplifiers, °C for temperature, 0 or 1 for digital lines, volts for the rest. */
  readPhysical(window?: Window): Promise<Chunk<Float64Array>>;
  /** Streams a window of any length. No chunk spans a gap, and each is valid only until the next is asked for. */
  chunks(window?: Window): AsyncIterable<Chunk<RawValues>>;
  physicalChunks(window?: Window): AsyncIterable<Chunk<Float64Array>>;
  /**
   * Streams the unbroken blocks that a range touches, in the shape that `RecordingWriter` takes, each batch valid
   * until the next. `channels` is a part of this recording's, by default all.
   */
  blocks(range?: Range, channels?: ChannelsByType): AsyncIterable<Blocks & { readonly start: number }>;
  /** Streams the changes of digital lines (by default the inputs) in time order. A line's first level is no edge. */
  edges(window?: Omit<Window, "notch">): AsyncIterable<Edge>;
}
