/**
 * A table of 16-bit samples inside someone else's buffer: channel `c` at row `r` is
 * `words[r * stride + columns[c]]`. One shape describes a board's raw frames (rows are frames), a file's
 * block (stride 1, columns a block length apart) and a plain interleaved array, so samples travel from
 * USB to the filters and to disk without being copied into a common layout first.
 */
export interface Columns {
  readonly words: Uint16Array;
  readonly stride: number;
  readonly columns: readonly number[];
}

/** Describes a sample-major array: all channels of row 0, then all of row 1. */
export function interleaved(words: Uint16Array, channels: number): Columns {
  return { words, stride: channels, columns: Array.from({ length: channels }, (_, channel) => channel) };
}
