import { between, formatDuration, RigName, ScheduleOrders, textUpTo, wholeBetween } from "@rigdeck/protocol";
import type { Temporal } from "temporal-polyfill";
import { z } from "zod";
import type { Rule } from "./rule.ts";
import { inZone, type LabTime, parseMoment, parseTimeOfDay, parseUntil, refusal } from "./times.ts";

const DAY_SECONDS = 86_400;
const MAX_RUN_DAYS = 31;
const MAX_RIGS = 200;
const EVERY_DAY = [1, 2, 3, 4, 5, 6, 7];

export const TypedTime = textUpTo(100);

const LENGTH = { error: `must be from 1 s to ${MAX_RUN_DAYS} d` };
export const RunSeconds = z
  .number(LENGTH)
  .min(1, LENGTH)
  .max(MAX_RUN_DAYS * DAY_SECONDS, LENGTH);

/** A schedule as a person or a script gives it. */
export const Draft = z.strictObject({
  rigs: z.array(RigName).min(1, { error: "must name at least one rig" }).max(MAX_RIGS),
  at: TypedTime.describe("The first start in ISO 8601; without an offset, in the lab's zone"),
  durationSeconds: RunSeconds.optional().describe("Elapsed time, whatever the clocks do"),
  endTime: TypedTime.optional().describe("Instead of a duration: the time of day at which each run ends"),
  weekdays: z
    .array(wholeBetween(1, 7))
    .min(1, { error: "must name at least one day" })
    .max(50)
    .optional()
    .describe("Repeat on these days; 1 is Monday"),
  everySeconds: between(2, 366 * DAY_SECONDS, "s")
    .optional()
    .describe("Repeat after this much elapsed time"),
  until: TypedTime.optional().describe("The last date, or moment, at which a run may start"),
  ...ScheduleOrders.shape,
  name: textUpTo(200).trim().default(""),
  preset: textUpTo(60).trim().normalize().nullable().default(null).describe("By name"),
});
export type Draft = z.infer<typeof Draft>;

/** The next time after the start at which the clocks show `endTime`. */
function endOf(start: Temporal.PlainDateTime, endTime: string): Temporal.PlainDateTime {
  const sameDay = start.withPlainTime(parseTimeOfDay(endTime));
  return sameDay.since(start).sign > 0 ? sameDay : sameDay.add({ days: 1 });
}

/** Fails with `bad-value` and the cause. Whether the start may lie in the past is for the caller to say. */
export function ruleOf(draft: Draft, lab: LabTime): Rule {
  const { durationSeconds, endTime, everySeconds } = draft;
  const startUtcMs = parseMoment(draft.at, lab);
  if ((durationSeconds === undefined) === (endTime === undefined))
    throw refusal("A run needs either a duration or an end time: give one of the two.");
  const start = inZone(startUtcMs, lab.zone).toPlainDateTime();
  const end = endTime === undefined ? undefined : endOf(start, endTime);

  if (!draft.weekdays && everySeconds === undefined) {
    if (draft.until !== undefined)
      throw refusal(
        "A last date is given, but the schedule does not repeat: say how often, or leave it out.",
      );
    const seconds = durationSeconds ?? (parseMoment(String(end), lab) - startUtcMs) / 1000;
    return { kind: "once", startUtcMs, seconds };
  }

  const weekdays = EVERY_DAY.filter((day) => draft.weekdays?.includes(day) ?? true);
  const repeats = { weekdays, until: draft.until === undefined ? null : parseUntil(draft.until, lab) };
  if (everySeconds === undefined) {
    const seconds = durationSeconds ?? end!.since(start).total("seconds");
    const times = { time: start.toPlainTime().toString(), endTime: end?.toPlainTime().toString() ?? null };
    return { kind: "daily", firstDate: start.toPlainDate().toString(), ...times, seconds, ...repeats };
  }

  if (durationSeconds === undefined)
    throw refusal(
      "Runs at an interval end at different times of day: give a duration instead of an end time.",
    );
  if (durationSeconds > everySeconds) {
    const [length, step] = [formatDuration(durationSeconds), formatDuration(everySeconds)];
    throw refusal(`Runs of ${length} every ${step} would overlap: shorten them, or repeat less often.`);
  }
  return { kind: "interval", startUtcMs, seconds: durationSeconds, everySeconds, ...repeats };
}
