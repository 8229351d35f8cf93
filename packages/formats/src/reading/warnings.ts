import { basename } from "node:path";
import type { Gap, Stretch, Warning } from "./recording.ts";
import { type Run, samplesIn } from "./runs.ts";

/** More of one kind are counted, not listed. */
const MAX_LISTED = 20;

/** As `1 sample` or `1,200 samples`. Intl would do, but takes longer to load than a file does to open. */
export function counted(count: number, noun: string): string {
  return `${String(count).replace(/\B(?=(\d{3})+$)/g, ",")} ${noun}${count === 1 ? "" : "s"}`;
}

export function listed(names: readonly string[]): string {
  const more = names.length - MAX_LISTED;
  return names.slice(0, MAX_LISTED).join(", ") + (more > 0 ? ` and ${more} more` : "");
}

export function cutShort(path: string, spareBytes: number, unit: "block" | "sample"): Warning[] {
  if (spareBytes === 0) return [];
  const message = `${basename(path)} is cut short, or still being written: its last whole ${unit} is followed by ${counted(spareBytes, "spare byte")}.`;
  return [{ code: "cut-short", message }];
}

export function garbled(path: string, storedSamples: number, runs: readonly Run[]): Warning[] {
  const lost = storedSamples - samplesIn(runs);
  if (lost === 0) return [];
  const message = `${basename(path)} holds ${counted(lost, "sample")} with blank or garbled timestamps, as a power cut leaves them; they are left out.`;
  return [{ code: "garbled", message }];
}

/** A warning for each jump in time, in order. */
export function timeWarnings(stretches: readonly Stretch[], gaps: readonly Gap[], rateHz: number): Warning[] {
  const gapAt = new Map(gaps.map((gap) => [gap.start, gap]));
  const warnings = stretches.slice(1, MAX_LISTED + 1).map(({ start, firstTimestamp }, index): Warning => {
    const before = stretches[index]!;
    const jump = `from ${before.firstTimestamp + before.samples - 1} to ${firstTimestamp}`;
    const missing = gapAt.get(start)?.missingSamples;
    if (!missing)
      return {
        code: "restart",
        message: `Time goes back at sample ${start}, ${jump}: a separate stretch starts there.`,
      };
    const seconds = Number((missing / rateHz).toPrecision(4));
    return {
      code: "gap",
      message: `A gap of ${counted(missing, "sample")} (${seconds} s) lies before sample ${start}: time jumps ${jump}.`,
    };
  });
  const more = stretches.length - 1 - MAX_LISTED;
  if (more > 0) {
    const code = gaps.length > 0 ? "gap" : "restart";
    warnings.push({ code, message: `Time jumps in ${counted(more, "more place")}.` });
  }
  return warnings;
}
