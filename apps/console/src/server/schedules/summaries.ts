import { DAY_MS } from "../day.ts";
import type { Problem } from "./checks.ts";
import type { Draft } from "./draft.ts";
import type { Run } from "./outcomes.ts";
import type { Delivery } from "./plans.ts";
import { describeRule, firstStartUtcMs, type Rule, type Span } from "./rule.ts";
import { type ChangedOccurrence, comingOccurrences, runOf, type Schedule, yearAhead } from "./runs.ts";
import type { Schedules } from "./schedules.ts";
import { formatMoment, isoInZone } from "./times.ts";

/** The schedule's next occurrences; by default those that some rig will record. */
export function nextRuns(
  { book, time }: Schedules,
  schedule: Schedule,
  count: number,
  wanted = ({ skippedRigs }: ChangedOccurrence) => schedule.rigs.some((rig) => !skippedRigs.includes(rig)),
): Span[] {
  // Any changed one may be unwanted, and today's may have run before an edit.
  const limit = count + schedule.changes.length + 2;
  const span = yearAhead(schedule, time.zone, time.nowUtcMs);
  const skips = schedule.changes.some(({ skippedRigs }) => skippedRigs.length > 0);
  const all = comingOccurrences(schedule, time.zone, span, skips ? Number.POSITIVE_INFINITY : limit);
  const found: Span[] = [];
  for (const each of all.filter(wanted)) {
    if (found.length === count) break;
    const runs = schedule.rigs.map((rig) => runOf(schedule, each, rig));
    if (book.withoutPast(runs).length > 0)
      found.push({ startUtcMs: each.startUtcMs, endUtcMs: each.endUtcMs });
  }
  return found;
}

function timingOf(rule: Rule, zone: string) {
  const at = isoInZone(firstStartUtcMs(rule, zone), zone);
  if (rule.kind === "once") return { at, durationSeconds: rule.seconds };
  const repeats = { at, weekdays: rule.weekdays, until: rule.until ?? undefined };
  if (rule.kind === "interval")
    return { ...repeats, durationSeconds: rule.seconds, everySeconds: rule.everySeconds };
  return rule.endTime ? { ...repeats, endTime: rule.endTime } : { ...repeats, durationSeconds: rule.seconds };
}

/** A schedule as the draft that would make it, and what lists show of it. */
export function summarise(schedules: Schedules, schedule: Schedule) {
  const { id, revision, rigs, rule, orders, savedBy } = schedule;
  const { zone } = schedules.time;
  const draft: Draft = { rigs, ...timingOf(rule, zone), ...orders, preset: orders.preset?.name ?? null };
  return { id, revision, savedBy, description: describeRule(rule, zone), ...draft };
}

function deliveries(schedules: Schedules): (rig: string) => Delivery {
  const known = new Map<string, Delivery>();
  return (rig) => known.get(rig) ?? known.set(rig, schedules.deliveryTo(rig)).get(rig)!;
}

/** Soonest first. `ended`: no run is left, not even a skipped one or one under way. */
export function listSchedules(schedules: Schedules) {
  schedules.keepUp();
  const { nowUtcMs } = schedules.time;
  const underWay = new Set(schedules.runsBetween(nowUtcMs, nowUtcMs + 1).map(({ scheduleId }) => scheduleId));
  const deliveryTo = deliveries(schedules);
  const listed = schedules.book.active().map((schedule) => {
    const nextUtcMs = nextRuns(schedules, schedule, 1)[0]?.startUtcMs ?? null;
    const ended =
      nextUtcMs === null && !underWay.has(schedule.id) && !nextRuns(schedules, schedule, 1, () => true)[0];
    const unconfirmedRigs = schedule.rigs.filter((rig) => !deliveryTo(rig).holdsAllOf(schedule.id));
    return { ...summarise(schedules, schedule), nextUtcMs, ended, unconfirmedRigs };
  });
  return listed.sort((a, b) => (a.nextUtcMs ?? Number.MAX_VALUE) - (b.nextUtcMs ?? Number.MAX_VALUE));
}

/** `confirmed`: whether its rig holds it; null where that is not in question, as for one too far ahead to be sent. */
export function listRuns(schedules: Schedules, { startUtcMs, endUtcMs }: Span, rig?: string) {
  const deliveryTo = deliveries(schedules);
  return schedules.runsBetween(startUtcMs, endUtcMs, rig).map(({ occurrence, skipped, ...run }) => {
    const delivery = deliveryTo(run.rig);
    return {
      ...run,
      confirmed: delivery.wants(run) && run.sessionIds.length === 0 ? delivery.holds(run) : null,
    };
  });
}

function staleWarning(rig: string, { stale }: Delivery, zone: string): Problem[] {
  if (!stale[0]) return [];
  const more = stale.length > 1 ? ` and ${stale.length - 1} more` : "";
  const message = `A cancellation or move has not reached ${rig}: unless it connects first, it will still record "${stale[0].scheduleName}" on ${formatMoment(stale[0].startUtcMs, zone)}${more}.`;
  return [{ rig, code: "not-cancelled", message }];
}

export interface Outlook {
  rig: string;
  /** Whether the rig holds its newest plan. */
  upToDate: boolean;
  next: (Run & { confirmed: boolean }) | null;
  /** Cancellations that it has not heard of, and what stands in the way of a next run within a day. */
  problems: Problem[];
}

export function outlookOf(schedules: Schedules, rig: string): Outlook {
  const { nowUtcMs, zone } = schedules.time;
  const delivery = schedules.deliveryTo(rig);
  const planned = schedules.planFor(rig).sessions.find(({ startUtcMs }) => startUtcMs > nowUtcMs);
  const next =
    planned &&
    schedules
      .runsBetween(planned.startUtcMs, planned.endUtcMs, rig)
      .find(({ plannedId }) => plannedId === planned.id);
  const soon = next && next.startUtcMs < nowUtcMs + DAY_MS ? schedules.problemsOf(next) : [];
  return {
    rig,
    upToDate: delivery.upToDate,
    next: next ? { ...next, confirmed: delivery.holds(next) } : null,
    problems: [...staleWarning(rig, delivery, zone), ...soon],
  };
}
