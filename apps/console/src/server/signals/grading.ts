import { ChannelFlag, type ChannelQuality, DisplayFilters, formatCount } from "@rigdeck/protocol";
import type { Quality, Thumbnail } from "../catalog/quality.ts";
import { evenlyPicked, type ReadableCopy, secondsOf } from "./readable-copies.ts";
import { readWindow, valuesOf } from "./windows.ts";

/** The shares of flagged channels above which a session is fair, and poor. Most probes have a bad site or two. */
const FAIR_ABOVE = 1 / 8;
const POOR_ABOVE = 1 / 3;

const THUMBNAIL_TRACES = 3;
const THUMBNAIL_BINS = 64;

/** A session's badge, and the sentence that says why. */
export function grade(channels: readonly ChannelQuality[]): { quality: Quality; reason: string } | undefined {
  if (channels.length === 0) return undefined;
  const flagged = channels.filter(({ flags }) => flags.length > 0);
  const share = flagged.length / channels.length;
  const quality = share > POOR_ABOVE ? "poor" : share > FAIR_ABOVE ? "fair" : "good";
  const all = formatCount(channels.length, "channel");
  if (flagged.length === 0) return { quality, reason: `No flags on ${all}.` };
  const kinds = ChannelFlag.options.flatMap((kind) => {
    const count = flagged.filter(({ flags }) => flags.some(({ flag }) => flag === kind)).length;
    return count > 0 ? `${count} ${kind}` : [];
  });
  return { quality, reason: `${flagged.length} of ${all} flagged: ${kinds.join(", ")}.` };
}

/** A few channels from end to end, healthy ones if there are any. */
export async function drawThumbnail(
  copy: ReadableCopy,
  id: string,
  judged: readonly ChannelQuality[],
): Promise<Thumbnail> {
  const healthy = judged.filter(({ flags }) => flags.length === 0);
  const channels = evenlyPicked<{ name: string }>(
    healthy.length > 0 ? healthy : copy.channels,
    THUMBNAIL_TRACES,
  ).map(({ name }) => name);
  if (channels.length === 0) return { traces: [] };
  const toSeconds = secondsOf(copy);
  const filters = DisplayFilters.parse({});
  const { parts } = await readWindow(copy, {
    id,
    channels,
    filters,
    fromSeconds: 0,
    toSeconds,
    bins: 4 * THUMBNAIL_BINS,
    exact: false,
  });

  const traces = channels.map(() =>
    Array.from({ length: 2 * THUMBNAIL_BINS }, (_, at) => (at % 2 ? -Infinity : Infinity)),
  );
  for (const part of parts) {
    const pairs = valuesOf(part);
    const binAt = (bin: number) =>
      ((part.startSeconds + (bin * part.samplesPerBin) / copy.sampleRateHz) / toSeconds) * THUMBNAIL_BINS;
    for (const [channel, trace] of traces.entries()) {
      for (let bin = 0; bin < part.bins; bin++) {
        const [min, max] = pairs.subarray(2 * (channel * part.bins + bin));
        for (
          let to = Math.floor(binAt(bin));
          min! <= max! && to < Math.min(THUMBNAIL_BINS, binAt(bin + 1));
          to++
        ) {
          trace[2 * to] = Math.min(trace[2 * to]!, min!);
          trace[2 * to + 1] = Math.max(trace[2 * to + 1]!, max!);
        }
      }
    }
  }
  return { traces: traces.map(toPercent) };
}

/** Fits a trace between -100 and 100, with 0 where nothing was recorded. */
function toPercent(trace: number[]): number[] {
  const known = trace.filter(Number.isFinite);
  const [low, high] = [Math.min(...known), Math.max(...known)];
  return trace.map((value) =>
    Number.isFinite(value) && high > low ? Math.round((200 * (value - low)) / (high - low) - 100) : 0,
  );
}
