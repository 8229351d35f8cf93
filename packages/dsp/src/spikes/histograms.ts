import { badValue } from "../bad-value.ts";

/** Bin `i` counts the times from `startMs + i * binMs` up to, but without, the next bin's start. */
export interface Histogram {
  readonly startMs: number;
  readonly binMs: number;
  readonly counts: Uint32Array;
}

interface Bins {
  readonly sampleRateHz: number;
  readonly binMs: number;
}

const MAX_BINS = 100_000;

/** Keeps a time that lies exactly on a bin's edge from falling short of it by rounding. */
const EDGE_TOLERANCE = 1e-9;

function emptyHistogram(startMs: number, endMs: number, binMs: number): Histogram {
  const bins = Math.ceil((endMs - startMs) / binMs - EDGE_TOLERANCE);
  if (!(binMs > 0 && bins >= 1 && bins <= MAX_BINS)) {
    throw badValue(
      `A histogram needs 1 to ${MAX_BINS} bins; ${binMs} ms from ${startMs} to ${endMs} ms is not that.`,
    );
  }
  return { startMs, binMs, counts: new Uint32Array(bins) };
}

function binOf({ startMs, binMs }: Histogram, samples: number, sampleRateHz: number) {
  return Math.floor(((1000 * samples) / sampleRateHz - startMs) / binMs + EDGE_TOLERANCE);
}

/** The times between successive spikes, given as rising sample numbers. Longer ones than `maxMs` are left out. */
export function intervalHistogram(
  spikeSamples: ArrayLike<number>,
  options: Bins & { readonly maxMs: number },
) {
  const histogram = emptyHistogram(0, options.maxMs, options.binMs);
  for (let spike = 1; spike < spikeSamples.length; spike++) {
    const bin = binOf(histogram, spikeSamples[spike]! - spikeSamples[spike - 1]!, options.sampleRateHz);
    if (bin < histogram.counts.length) histogram.counts[bin]!++;
  }
  return histogram;
}

/** Spike times around events, both as rising sample numbers. `ratesHz` is each bin's mean firing rate. */
export function periEventHistogram(
  spikeSamples: ArrayLike<number>,
  eventSamples: ArrayLike<number>,
  options: Bins & { readonly beforeMs: number; readonly afterMs: number },
): Histogram & { readonly ratesHz: Float64Array } {
  const histogram = emptyHistogram(-options.beforeMs, options.afterMs, options.binMs);
  let firstSpike = 0;
  for (const event of Array.from(eventSamples)) {
    for (let spike = firstSpike; spike < spikeSamples.length; spike++) {
      const bin = binOf(histogram, spikeSamples[spike]! - event, options.sampleRateHz);
      if (bin >= histogram.counts.length) break;
      if (bin < 0) firstSpike = spike + 1;
      else histogram.counts[bin]!++;
    }
  }
  const secondsPerBin = (Math.max(1, eventSamples.length) * options.binMs) / 1000;
  return { ...histogram, ratesHz: Float64Array.from(histogram.counts, (count) => count / secondsPerBin) };
}
