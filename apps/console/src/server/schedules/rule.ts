import { formatDuration } from "@rigdeck/protocol";
import { Temporal } from "temporal-polyfill";
import { DAY_MS } from "../day.ts";
import { formatMoment, inZone, shortTime, WEEKDAYS } from "./times.ts";

interface Repeats {
  /** The days on which a run may start: 1 is Monday. */
  weekdays: number[];
  /** In ISO 8601: the last date on which a run may start, or the last moment. */
  until: string | null;
}

/** When a schedule runs. Only `daily` follows the lab's clocks; the others count elapsed time. */
export type Rule =
  | { kind: "once"; startUtcMs: number; seconds: number }
  | ({ kind: "interval"; startUtcMs: number; seconds: number; everySeconds: number } & Repeats)
  | ({ kind: "daily"; firstDate: string; time: string; seconds: number; endTime: string | null } & Repeats);

type RuleOf<Kind> = Extract<Rule, { kind: Kind }>;

export interface Span {
  startUtcMs: number;
  endUtcMs: number;
}

export interface Occurrence extends Span {
  /** Names it within its schedule. A daily one is named by its date, so a new time of day cannot repeat it. */
  occurrence: string;
}

export const overlap = (a: Span, b: Span) => a.startUtcMs < b.endUtcMs && b.startUtcMs < a.endUtcMs;

const lengthMs = (rule: Rule) => Math.round(rule.seconds * 1000);

/** A time that the clocks skip comes that much later; one that they show twice counts the first time. */
const momentOf = (date: Temporal.PlainDate, time: string, zone: string) =>
  date.toPlainDateTime(time).toZonedDateTime(zone, { disambiguation: "compatible" }).epochMilliseconds;

function lastStartUtcMs({ until }: Repeats, zone: string): number {
  if (until === null) return Number.POSITIVE_INFINITY;
  if (until.includes("T")) return Date.parse(until);
  return momentOf(Temporal.PlainDate.from(until).add({ days: 1 }), "00:00", zone) - 1;
}

function dailyEnd(rule: RuleOf<"daily">, date: Temporal.PlainDate, startUtcMs: number, zone: string): number {
  const tomorrow = date.add({ days: 1 });
  const elapsed = startUtcMs + lengthMs(rule);
  if (rule.endTime !== null) {
    const byClock = momentOf(rule.endTime > rule.time ? date : tomorrow, rule.endTime, zone);
    // Both times may lie in or beside the skipped hour, which would leave nothing of the run.
    return byClock > startUtcMs ? byClock : elapsed;
  }
  // On a day of 23 hours, a run of 24 gives way to the next one.
  const mayReachNext = lengthMs(rule) > DAY_MS * 0.9 && lengthMs(rule) <= DAY_MS;
  if (!mayReachNext || !rule.weekdays.includes(tomorrow.dayOfWeek)) return elapsed;
  return Math.min(elapsed, momentOf(tomorrow, rule.time, zone));
}

function* daily(rule: RuleOf<"daily">, zone: string, fromUtcMs: number): Generator<Occurrence> {
  const first = Temporal.PlainDate.from(rule.firstDate);
  const near = inZone(fromUtcMs - lengthMs(rule) - DAY_MS, zone).toPlainDate();
  let date = Temporal.PlainDate.compare(near, first) > 0 ? near : first;
  for (; ; date = date.add({ days: 1 })) {
    if (!rule.weekdays.includes(date.dayOfWeek)) continue;
    const startUtcMs = momentOf(date, rule.time, zone);
    yield { occurrence: date.toString(), startUtcMs, endUtcMs: dailyEnd(rule, date, startUtcMs, zone) };
  }
}

function* interval(rule: RuleOf<"interval">, zone: string, fromUtcMs: number, toUtcMs: number) {
  const stepMs = Math.round(rule.everySeconds * 1000);
  const passed = Math.max(0, Math.floor((fromUtcMs - lengthMs(rule) - rule.startUtcMs) / stepMs));
  let day = { allowed: true, endUtcMs: rule.weekdays.length === 7 ? Number.POSITIVE_INFINITY : 0 };
  for (let startUtcMs = rule.startUtcMs + passed * stepMs; startUtcMs <= toUtcMs; startUtcMs += stepMs) {
    if (startUtcMs >= day.endUtcMs) {
      const date = inZone(startUtcMs, zone).toPlainDate();
      const endUtcMs = momentOf(date.add({ days: 1 }), "00:00", zone);
      day = { allowed: rule.weekdays.includes(date.dayOfWeek), endUtcMs };
    }
    const occurrence = new Date(startUtcMs).toISOString();
    if (day.allowed) yield { occurrence, startUtcMs, endUtcMs: startUtcMs + lengthMs(rule) };
  }
}

/** The rule's occurrences that overlap a finite span, in order. */
export function* occurrences(rule: Rule, zone: string, span: Span): Generator<Occurrence> {
  if (rule.kind === "once") {
    const only = {
      occurrence: "once",
      startUtcMs: rule.startUtcMs,
      endUtcMs: rule.startUtcMs + lengthMs(rule),
    };
    if (overlap(only, span)) yield only;
    return;
  }
  const lastUtcMs = Math.min(span.endUtcMs, lastStartUtcMs(rule, zone));
  const all =
    rule.kind === "daily"
      ? daily(rule, zone, span.startUtcMs)
      : interval(rule, zone, span.startUtcMs, lastUtcMs);
  for (const each of all) {
    if (each.startUtcMs > lastUtcMs) return;
    if (overlap(each, span)) yield each;
  }
}

/** No run of the rule starts earlier. */
export function firstStartUtcMs(rule: Rule, zone: string): number {
  return rule.kind === "daily"
    ? momentOf(Temporal.PlainDate.from(rule.firstDate), rule.time, zone)
    : rule.startUtcMs;
}

function describeDays(weekdays: number[]): string {
  const known: Record<string, string> = { 1234567: "Daily", 12345: "Weekdays", 67: "Weekends" };
  return known[weekdays.join("")] ?? weekdays.map((day) => WEEKDAYS[day - 1]).join(", ");
}

/** Like `Weekdays at 22:00 for 8 h, until 2026-04-01`. */
export function describeRule(rule: Rule, zone: string): string {
  const length = formatDuration(rule.seconds);
  if (rule.kind === "once") return `${formatMoment(rule.startUtcMs, zone)} for ${length}`;
  const last = rule.until?.includes("T") ? formatMoment(Date.parse(rule.until), zone) : rule.until;
  const until = last ? `, until ${last}` : "";
  const days = describeDays(rule.weekdays);
  if (rule.kind === "interval")
    return `${length} in every ${formatDuration(rule.everySeconds)}${days === "Daily" ? "" : ` (${days})`}${until}`;
  const clock = (time: string) => shortTime(Temporal.PlainTime.from(time));
  const hours = rule.endTime
    ? `from ${clock(rule.time)} to ${clock(rule.endTime)}`
    : `at ${clock(rule.time)} for ${length}`;
  return `${days} ${hours}${until}`;
}
