import { RigdeckError } from "@rigdeck/protocol";
import { clashWith } from "./checks.ts";
import { findClashes } from "./clashes.ts";
import type { Run } from "./outcomes.ts";
import { overlap, type Span } from "./rule.ts";
import type { RunChange, Schedule } from "./runs.ts";
import { refuseClash, warningsFor } from "./saving.ts";
import type { Schedules } from "./schedules.ts";
import { nextRuns } from "./summaries.ts";
import { formatMoment, parseDayOrMoment, parseMoment, refusal, refusePast } from "./times.ts";

export interface RunChoice {
  /** The schedule's id or name. */
  id: string;
  /** The date or the moment at which it starts. By default the next one. */
  run?: string;
}

const isOpen = ({ outcome }: Run) => outcome === "coming" || outcome === "unreported";
const isSkipped = ({ outcome }: Run) => outcome === "skipped";

/** The chosen runs that are still to be decided, on each of the rigs. */
function choose(
  schedules: Schedules,
  schedule: Schedule,
  typed: string | undefined,
  rigs: string[],
  skipped: boolean,
): Run[] {
  const { time } = schedules;
  const next = () =>
    nextRuns(schedules, schedule, 1, ({ skippedRigs }) =>
      rigs.some((rig) => skippedRigs.includes(rig) === skipped),
    );
  const spans =
    typed === undefined
      ? next().map(({ startUtcMs }) => ({ startUtcMs, endUtcMs: startUtcMs + 1 }))
      : [parseDayOrMoment(typed, time)];
  const found = spans.flatMap(({ startUtcMs, endUtcMs }) =>
    schedules
      .runsBetween(startUtcMs, endUtcMs)
      .filter(
        (run) => run.scheduleId === schedule.id && rigs.includes(run.rig) && run.startUtcMs >= startUtcMs,
      ),
  );
  const chosen = found.filter(
    (run) => (skipped ? isSkipped(run) : isOpen(run)) && run.endUtcMs > time.nowUtcMs,
  );
  if (chosen.length > 0) return chosen;
  if (found[0] && found.every(({ startUtcMs }) => startUtcMs <= time.nowUtcMs))
    throw hasBegun(found[0], time.zone);
  const which = `${skipped ? "skipped" : "coming"} run${typed === undefined ? "" : ` that starts ${typed}`}`;
  throw new RigdeckError(
    "unknown-run",
    `"${schedule.orders.name}" has no ${which}: "rigdeck schedule runs" lists its runs.`,
  );
}

function hasBegun({ startUtcMs, rig }: Run, zone: string): RigdeckError {
  const message = `The time of the run of ${formatMoment(startUtcMs, zone)} has already come: if it is recording, end it with "rigdeck stop ${rig}".`;
  return new RigdeckError("run-begun", message);
}

function withChange(
  schedule: Schedule,
  occurrence: string,
  edit: (change: RunChange) => Partial<RunChange>,
): Schedule {
  const before = schedule.changes.find((change) => change.occurrence === occurrence) ?? {
    ...{ scheduleId: schedule.id, occurrence },
    ...{ skippedRigs: [], movedTo: null },
  };
  const after = { ...before, ...edit(before) };
  const others = schedule.changes.filter((change) => change !== before);
  return {
    ...schedule,
    changes: after.movedTo || after.skippedRigs.length > 0 ? [...others, after] : others,
  };
}

/** The schedule as it stands now, with its history brought up to date. */
function current(schedules: Schedules, id: string): Schedule {
  schedules.keepUp();
  return { ...schedules.book.get(id), settledUtcMs: schedules.time.nowUtcMs };
}

/** Skips a run, or all of a day's, or brings them back. Restoring fails with `clash` where the time has been taken. */
export function skipRuns(
  schedules: Schedules,
  { id, run, rigs, restore }: RunChoice & { rigs?: string[]; restore: boolean },
) {
  let schedule = current(schedules, id);
  const stranger = rigs?.find((rig) => !schedule.rigs.includes(rig));
  if (stranger)
    throw refusal(
      `"${schedule.orders.name}" does not run on ${stranger}: choose from ${schedule.rigs.join(", ")}.`,
    );
  const { nowUtcMs, zone } = schedules.time;
  const runs = choose(schedules, schedule, run, rigs ?? schedule.rigs, restore);
  for (const { occurrence, rig } of runs) {
    schedule = withChange(schedule, occurrence, ({ skippedRigs }) => ({
      skippedRigs: restore ? skippedRigs.filter((each) => each !== rig) : [...skippedRigs, rig],
    }));
  }

  const waiting = runs.filter(({ startUtcMs }) => startUtcMs <= nowUtcMs);
  if (restore) {
    refuseClash(
      findClashes(
        schedules,
        schedule,
        runs.map(({ occurrence }) => occurrence),
      ),
    );
    for (const each of waiting) {
      const other = schedules.evidence(each.rig, each.endUtcMs).runs.find((other) => overlap(other, each));
      if (other) refuseClash([clashWith(other, each.rig, zone)]);
    }
  }
  for (const { plannedId } of waiting) schedules.book.markWaiting(schedule.id, !restore, nowUtcMs, plannedId);
  schedules.store(schedule);
  return {
    timeZone: zone,
    runs: runs.map(({ plannedId, rig, startUtcMs, endUtcMs }) => ({ plannedId, rig, startUtcMs, endUtcMs })),
  };
}

function moved(schedule: Schedule, occurrence: string, movedTo: Span): Schedule {
  if (schedule.rule.kind !== "once") return withChange(schedule, occurrence, () => ({ movedTo }));
  const seconds = (movedTo.endUtcMs - movedTo.startUtcMs) / 1000;
  return {
    ...schedule,
    revision: schedule.revision + 1,
    rule: { kind: "once", startUtcMs: movedTo.startUtcMs, seconds },
  };
}

/** Moves one run, on all rigs of its group. It keeps its id, so a rig that holds the old time never runs it twice. */
export function moveRun(
  schedules: Schedules,
  { id, run, to, durationSeconds }: RunChoice & { to: string; durationSeconds?: number },
  by: string,
) {
  const before = current(schedules, id);
  const { time } = schedules;
  const runs = choose(schedules, before, run, before.rigs, false);
  const from = runs[0]!;
  if (runs.some(({ occurrence }) => occurrence !== from.occurrence))
    throw refusal(`Several runs start on ${run}: give the time of the one to move as well.`);
  if (from.startUtcMs <= time.nowUtcMs) throw hasBegun(from, time.zone);

  const startUtcMs = parseMoment(to, time);
  refusePast(startUtcMs, time);
  const lengthMs =
    durationSeconds === undefined ? from.endUtcMs - from.startUtcMs : Math.round(durationSeconds * 1000);
  const span = { startUtcMs, endUtcMs: startUtcMs + lengthMs };
  const schedule = { ...moved(before, from.occurrence, span), savedBy: by, savedUtcMs: time.nowUtcMs };
  refuseClash(findClashes(schedules, schedule, [from.occurrence]));
  const problems = warningsFor(schedules, schedule);
  schedules.store(schedule);
  return { timeZone: time.zone, rigs: schedule.rigs, fromUtcMs: from.startUtcMs, ...span, problems };
}
