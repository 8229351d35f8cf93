import { isDeepStrictEqual } from "node:util";
import { formatCount, newId, RigdeckError, ScheduleOrders } from "@rigdeck/protocol";
import { DAY_MS } from "../day.ts";
import { checkBusy, checkDisk, checkHeadstages, checkPresence, type Problem } from "./checks.ts";
import { findClashes } from "./clashes.ts";
import { type Draft, ruleOf } from "./draft.ts";
import { MAX_COMING_RUNS, PLAN_DAYS, planOf, planSpan } from "./plans.ts";
import { describeRule, firstStartUtcMs, type Rule } from "./rule.ts";
import { comingOccurrences, type Schedule } from "./runs.ts";
import type { Schedules } from "./schedules.ts";
import { nextRuns, summarise } from "./summaries.ts";
import { refusal, refusePast } from "./times.ts";

const RUNS_SHOWN = 5;
/** A broker takes 1 MiB in one message. */
const MAX_PLAN_BYTES = 1_000_000;

/** The schedule that a draft replaces, and the revision that its editor saw. */
export interface Replaces {
  id: string;
  revision: number;
}

function earlierVersion(schedules: Schedules, { id, revision }: Replaces): Schedule {
  const earlier = schedules.book.get(id);
  const { name } = earlier.orders;
  if (earlier.revision !== revision)
    throw new RigdeckError("conflict", `${earlier.savedBy} has changed "${name}" meanwhile: open it again.`);
  if (earlier.rule.kind === "once" && earlier.rule.startUtcMs <= schedules.time.nowUtcMs)
    throw new RigdeckError("run-begun", `The time of "${name}" has already come: make a new schedule.`);
  return earlier;
}

function defaultName({ subject, project }: Draft, rule: Rule): string {
  return (
    subject ||
    project ||
    { once: "Recording", daily: "Daily recording", interval: "Repeated recording" }[rule.kind]
  );
}

function ordersOf({ parts }: Schedules, draft: Draft, rule: Rule, earlier?: Schedule): ScheduleOrders {
  const kept = earlier?.orders.preset;
  const preset =
    draft.preset === null ? null : kept?.name === draft.preset ? kept : parts.presets.get(draft.preset);
  return ScheduleOrders.parse({ ...draft, name: draft.name || defaultName(draft, rule), preset });
}

function scheduleFrom(schedules: Schedules, draft: Draft, by: string, replaces?: Replaces): Schedule {
  const { time } = schedules;
  schedules.keepUp();
  const earlier = replaces && earlierVersion(schedules, replaces);
  const rigs = [...new Set(draft.rigs)].map((rig) => schedules.parts.fleet.get(rig).name);
  const rule = ruleOf(draft, time);
  if (!earlier || rule.kind === "once") refusePast(firstStartUtcMs(rule, time.zone), time);
  // A move was relative to the old hours; a skip is about the day, and holds.
  const sameHours = earlier && isDeepStrictEqual({ ...earlier.rule, until: null }, { ...rule, until: null });
  return {
    id: earlier?.id ?? newId(),
    rigs,
    rule,
    orders: ordersOf(schedules, draft, rule, earlier),
    revision: (earlier?.revision ?? 0) + 1,
    savedBy: by,
    savedUtcMs: time.nowUtcMs,
    settledUtcMs: time.nowUtcMs,
    cancelled: false,
    changes: earlier?.changes.map((change) => (sameHours ? change : { ...change, movedTo: null })) ?? [],
  };
}

const tooMany = (whose: string) =>
  refusal(
    `${whose} would have more than ${formatCount(MAX_COMING_RUNS, "run")} in ${PLAN_DAYS} days: repeat less often, or set an earlier last date.`,
  );

/** Done before anything walks through a year of its runs. */
function refuseFlood(schedule: Schedule, zone: string): void {
  const startUtcMs = Math.max(schedule.settledUtcMs, firstStartUtcMs(schedule.rule, zone));
  const span = { startUtcMs, endUtcMs: startUtcMs + (PLAN_DAYS + 1) * DAY_MS };
  if (comingOccurrences(schedule, zone, span, MAX_COMING_RUNS + 1).length > MAX_COMING_RUNS)
    throw tooMany("The schedule");
}

/** What stands in the way of a schedule on each of its rigs, clashes aside. */
export function warningsFor(schedules: Schedules, schedule: Schedule, firstEndUtcMs = 0): Problem[] {
  const { endUtcMs } = planSpan(schedules.time.nowUtcMs);
  return schedule.rigs.flatMap((rig) => {
    const evidence = schedules.evidence(rig, Math.max(endUtcMs, firstEndUtcMs), schedule);
    const inPlan = evidence.runs.filter(({ startUtcMs }) => startUtcMs < endUtcMs);
    if (inPlan.length > MAX_COMING_RUNS) throw tooMany(rig);
    if (Buffer.byteLength(JSON.stringify(planOf(inPlan, evidence.ordersOf))) > MAX_PLAN_BYTES)
      throw refusal(
        `The schedules of ${rig} would be too large to send to it: use fewer, or shorten their notes.`,
      );
    const soon = inPlan.find(
      ({ scheduleId, startUtcMs }) => scheduleId === schedule.id && startUtcMs < evidence.nowUtcMs + DAY_MS,
    );
    return [
      ...checkPresence(evidence),
      ...checkHeadstages(evidence, schedule.orders),
      ...checkDisk(evidence, ({ scheduleId }) => scheduleId === schedule.id),
      ...(soon ? checkBusy(evidence, soon) : []),
    ];
  });
}

function examine(schedules: Schedules, schedule: Schedule) {
  const { zone, nowUtcMs } = schedules.time;
  refuseFlood(schedule, zone);
  const next = nextRuns(schedules, schedule, RUNS_SHOWN);
  if (!next[0])
    throw refusal(`"${describeRule(schedule.rule, zone)}" has no run left: choose a later last date.`);
  // A year is as far as the checks look, also for a first run beyond that.
  const firstEndUtcMs = Math.min(next[0].endUtcMs, nowUtcMs + 366 * DAY_MS);
  const problems = [...findClashes(schedules, schedule), ...warningsFor(schedules, schedule, firstEndUtcMs)];
  return { timeZone: zone, schedule: summarise(schedules, schedule), next, problems };
}

export function refuseClash(problems: Problem[]): void {
  const clash = problems.find(({ code }) => code === "clash");
  if (clash) throw new RigdeckError("clash", clash.message);
}

/** What saving would do: the next runs, and all that the checks find. */
export function previewSchedule(schedules: Schedules, draft: Draft, replaces?: Replaces) {
  return examine(schedules, scheduleFrom(schedules, draft, "", replaces));
}

/** Fails with `clash`; the other problems come back as warnings. */
export function saveSchedule(schedules: Schedules, draft: Draft, by: string, replaces?: Replaces) {
  const schedule = scheduleFrom(schedules, draft, by, replaces);
  const result = examine(schedules, schedule);
  refuseClash(result.problems);
  schedules.store(schedule);
  return result;
}

/** Cancels all that has not begun. `recording` names the rigs on which a run goes on. */
export function removeSchedule(schedules: Schedules, idOrName: string) {
  schedules.keepUp();
  const { nowUtcMs } = schedules.time;
  const schedule = schedules.book.get(idOrName);
  const { id, rigs, orders } = schedule;
  schedules.book.markWaiting(id, true, nowUtcMs);
  schedules.store({ ...schedule, cancelled: true, settledUtcMs: nowUtcMs });
  const recording = schedules
    .runsBetween(nowUtcMs, nowUtcMs + 1)
    .filter(({ scheduleId, outcome }) => scheduleId === id && outcome === "recording");
  return { id, name: orders.name, rigs, recording: recording.map(({ rig }) => rig) };
}
