import type { BinHistory } from "./bin-history.ts";

/** Which window of a history is on screen. */
export interface Moment {
  history: BinHistory;
  endBin: number;
  /** New data overwrites old from left to right. Otherwise the window ends at the right edge. */
  sweep: boolean;
}

/** Whatever gives traces their data: a live view, or a stretch of a stored session. */
export interface TraceSource {
  moment(): Moment | null;
  /** Calls `listener` whenever the moment has changed, until the returned function is called. */
  subscribe(listener: () => void): () => void;
}

export const modulo = (value: number, by: number) => ((value % by) + by) % by;

/** The bins under a place in a plot of `pixels`, given from 0 (its left edge) to 1. */
export function binsAt(
  { history, endBin, sweep }: Moment,
  windowMs: number,
  pixels: number,
  fraction: number,
) {
  const windowBins = windowMs / history.msPerBin;
  const offset = Math.min(fraction, 1 - 0.5 / pixels) * windowBins;
  const at = sweep ? endBin - modulo(endBin - offset, windowBins) : endBin - windowBins + offset;
  const first = Math.floor(at);
  return { first, end: first + Math.max(1, Math.round(windowBins / pixels)) };
}
