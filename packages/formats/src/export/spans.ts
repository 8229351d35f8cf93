import { FormatError } from "../format-error.ts";
import type { Recording, Stretch } from "../reading/recording.ts";
import type { ExportOptions } from "./options.ts";

/** An unbroken part of what is exported. */
export interface Span extends Stretch {
  /** Samples since the recording's first, with those lost in gaps. Where time restarts, it just carries on. */
  readonly elapsedSamples: number;
}

/** The recording's stretches, cut to the time range. */
export function spansIn(recording: Recording, { startSeconds, endSeconds }: ExportOptions): Span[] {
  const { sampleRateHz } = recording.header;
  const from = Math.round((startSeconds ?? 0) * sampleRateHz);
  const to = Math.round((endSeconds ?? Infinity) * sampleRateHz);
  const spans: Span[] = [];
  let elapsed = 0;
  let previous: Stretch | undefined;
  for (const stretch of recording.stretches) {
    if (previous) elapsed += missingBetween(previous, stretch) ?? 0;
    const skipped = Math.max(0, from - elapsed);
    const samples = Math.min(stretch.samples, to - elapsed) - skipped;
    if (samples > 0) {
      const [start, firstTimestamp] = [stretch.start + skipped, stretch.firstTimestamp + skipped];
      spans.push({ start, samples, firstTimestamp, elapsedSamples: elapsed + skipped });
    }
    elapsed += stretch.samples;
    previous = stretch;
  }
  if (spans.length > 0 || (startSeconds === undefined && endSeconds === undefined)) return spans;
  const length = Number((elapsed / sampleRateHz).toFixed(3));
  throw new FormatError(
    "bad-value",
    `${recording.path} has no samples in that range; choose one within its ${length} s.`,
  );
}

/** How many samples were lost between two neighbours; null where time goes back, so that nobody can tell. */
export function missingBetween(before: Stretch, after: Stretch): number | null {
  const missing = after.firstTimestamp - before.firstTimestamp - before.samples;
  return missing > 0 ? missing : null;
}
