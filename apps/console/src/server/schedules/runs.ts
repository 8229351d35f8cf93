import { createHash } from "node:crypto";
import { DAY_MS } from "../day.ts";
import { firstStartUtcMs, type Occurrence, occurrences, overlap, type Span } from "./rule.ts";
import type { pastRuns, runChanges, schedules } from "./tables.ts";

export type RunChange = typeof runChanges.$inferSelect;
export type Schedule = typeof schedules.$inferSelect & { changes: RunChange[] };

/** One occurrence of a schedule on one rig. */
export type PlannedRun = typeof pastRuns.$inferSelect;

/** Shaped like any other id, and the same whenever it is made from the same parts. */
export function idFrom(...parts: string[]): string {
  const digest = createHash("sha256").update(parts.join("\n")).digest().subarray(0, 16);
  return Array.from(digest, (byte) => "0123456789abcdefghjkmnpqrstvwxyz"[byte % 32]).join("");
}

export const byStart = (a: Span, b: Span) => a.startUtcMs - b.startUtcMs;

export interface ChangedOccurrence extends Occurrence {
  moved: boolean;
  skippedRigs: string[];
}

/** The occurrences that are not yet history and overlap the span, with their moves and skips: the first `limit`. */
export function comingOccurrences(
  { rule, changes, settledUtcMs, cancelled }: Schedule,
  zone: string,
  span: Span,
  limit = Number.POSITIVE_INFINITY,
): ChangedOccurrence[] {
  if (cancelled) return [];
  const changeOf = new Map(changes.map((change) => [change.occurrence, change]));
  const found: ChangedOccurrence[] = [];
  for (const each of occurrences(rule, zone, {
    ...span,
    startUtcMs: Math.max(span.startUtcMs, settledUtcMs),
  })) {
    if (found.length >= limit) break;
    const change = changeOf.get(each.occurrence);
    if (each.startUtcMs > settledUtcMs && !change?.movedTo)
      found.push({ ...each, moved: false, skippedRigs: change?.skippedRigs ?? [] });
  }
  for (const { occurrence, movedTo, skippedRigs } of changes) {
    if (movedTo && movedTo.startUtcMs > settledUtcMs && overlap(movedTo, span))
      found.push({ occurrence, ...movedTo, moved: true, skippedRigs });
  }
  return found.sort(byStart).slice(0, limit);
}

/** A year and more from the schedule's first coming run, however far off that is. */
export function yearAhead({ rule, changes }: Schedule, zone: string, nowUtcMs: number): Span {
  const starts = [firstStartUtcMs(rule, zone), ...changes.map(({ movedTo }) => movedTo?.startUtcMs ?? 0)];
  return { startUtcMs: nowUtcMs, endUtcMs: Math.max(nowUtcMs, ...starts) + 367 * DAY_MS };
}

export function runOf(schedule: Schedule, each: ChangedOccurrence, rig: string): PlannedRun {
  const { occurrence, startUtcMs, endUtcMs, moved } = each;
  return {
    plannedId: idFrom(schedule.id, occurrence, rig),
    scheduleId: schedule.id,
    scheduleName: schedule.orders.name,
    occurrence,
    rig,
    groupId: schedule.rigs.length > 1 ? idFrom(schedule.id, occurrence) : null,
    startUtcMs,
    endUtcMs,
    armed: schedule.orders.armed,
    skipped: each.skippedRigs.includes(rig),
    moved,
  };
}

export function comingRuns(schedule: Schedule, zone: string, span: Span, rig?: string): PlannedRun[] {
  const rigs = schedule.rigs.filter((name) => name === (rig ?? name));
  if (rigs.length === 0) return [];
  return comingOccurrences(schedule, zone, span).flatMap((each) =>
    rigs.map((name) => runOf(schedule, each, name)),
  );
}
