import { clamp } from "../../instrument/traces/scales.ts";

/** In seconds of session time. */
export interface Span {
  from: number;
  to: number;
}

/** What a span may be: from a few samples to the whole session. */
export interface Bounds {
  seconds: number;
  sampleRateHz: number;
}

const FEWEST_SAMPLES = 16;

export const widthOf = ({ from, to }: Span) => to - from;
export const middleOf = ({ from, to }: Span) => (from + to) / 2;

/** From 0 at a span's start to 1 at its end. */
export const fractionIn = (span: Span, seconds: number) => (seconds - span.from) / widthOf(span);

export const around = (seconds: number, width: number): Span => ({
  from: seconds - width / 2,
  to: seconds + width / 2,
});

export const shifted = ({ from, to }: Span, seconds: number): Span => ({
  from: from + seconds,
  to: to + seconds,
});

const allowedWidth = (width: number, { seconds, sampleRateHz }: Bounds) =>
  Math.min(seconds, Math.max(FEWEST_SAMPLES / sampleRateHz, width));

/** The nearest span that is allowed. Null stands for the whole session, however long that grows. */
export function within(span: Span | null, bounds: Bounds): Span {
  if (!span) return { from: 0, to: bounds.seconds };
  const width = allowedWidth(widthOf(span), bounds);
  const from = clamp(middleOf(span) - width / 2, 0, bounds.seconds - width);
  return { from, to: from + width };
}

/** `factor` times as wide, with the moment at `fraction` staying where it is. */
export function zoomed(span: Span, factor: number, fraction: number, bounds: Bounds): Span {
  const width = allowedWidth(widthOf(span) * factor, bounds);
  const from = span.from + fraction * (widthOf(span) - width);
  return { from, to: from + width };
}
