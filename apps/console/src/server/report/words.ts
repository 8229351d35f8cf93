import { formatCount, formatDuration } from "@rigdeck/protocol";
import { clockInZone, dayAndClockInZone } from "../alerts/lab-time.ts";
import type { Entry } from "./entries.ts";
import type { RigReport } from "./report.ts";

// The page and the email say the same things in the same words.

export const OUTCOME_WORDS: Record<Entry["outcome"], string> = {
  complete: "Complete",
  recording: "Under way",
  skipped: "Skipped",
  interrupted: "Interrupted",
  failed: "Failed",
  missed: "Missed",
  unreported: "No word",
  stalled: "Stalled",
};

export const lengthOf = (seconds: number) => formatDuration(Math.round(seconds));

/** `11 h 58 min of 12 h planned, 1 unplanned session`. */
export function totalsOf({ plannedSeconds, recordedSeconds, entries }: RigReport): string {
  const some = (fits: (entry: Entry) => boolean, noun: string) => {
    const count = entries.filter(fits).length;
    return count > 0 && formatCount(count, noun);
  };
  return [
    plannedSeconds > 0 && `${lengthOf(recordedSeconds)} of ${lengthOf(plannedSeconds)} planned`,
    some(({ armed, outcome }) => armed && outcome !== "skipped", "armed run"),
    some(({ outcome }) => outcome === "skipped", "skipped run"),
    some(({ planned }) => !planned, "unplanned session"),
  ]
    .filter(Boolean)
    .join(", ");
}

/** A run that went as planned needs no line of its own. */
export const isWorthALine = ({ planned, remarks }: Entry) => !planned || remarks.length > 0;

/** `Wed 20:00 to 08:00`, or `since Wed 20:00` for an unplanned session that has not ended. */
export function timesOf({ startUtcMs, endUtcMs, planned, outcome }: Entry, timeZone: string): string {
  if (!planned && ["recording", "stalled", "unreported"].includes(outcome))
    return `since ${dayAndClockInZone(startUtcMs, timeZone)}`;
  const end = endUtcMs - startUtcMs < 86_400_000 ? clockInZone : dayAndClockInZone;
  return `${dayAndClockInZone(startUtcMs, timeZone)} to ${end(endUtcMs, timeZone)}`;
}

export const nameOf = ({ planned, name }: Entry) => (planned ? name : `Unplanned, ${name}`);
