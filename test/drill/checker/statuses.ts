import {
  type Account,
  type Evidence,
  hasNotice,
  nameOf,
  type PlannedRun,
  secondsMissing,
  sessionsOf,
} from "./evidence.ts";

const FINAL = ["complete", "interrupted", "failed", "missed"];

function* checkRun(run: PlannedRun, sessions: Account[], alerted: Set<string>): Generator<string> {
  const name = nameOf(run);
  const begun = sessions.filter(({ continues }) => continues === null).length;
  if (begun !== 1) yield `${name} has ${begun} sessions`;
  for (const { status, gaps, samples, endReason } of sessions) {
    if (!FINAL.includes(status)) yield `${name} is still ${status}`;
    else if (!endReason) yield `${name} is ${status} without a reason`;
    if (status === "complete" && gaps.length > 0) yield `${name} is complete, and has a gap`;
    if (status === "missed" && samples > 0) yield `${name} is missed, and has samples`;
  }

  const isShort = secondsMissing(run, sessions) > 1e-9;
  const isComplete = sessions.every(({ status }) => status === "complete");
  const wasLate = sessions.some((session) => hasNotice(session, "late-start"));
  if (isShort && isComplete && !wasLate) yield `${name} is complete, and shorter than planned`;
  const hasLoss = isShort || sessions.some(({ gaps }) => gaps.length > 0);
  if (hasLoss && !sessions.some(({ id }) => alerted.has(id)))
    yield `${name} lost samples, and raised no alert`;
}

/** Rule 4: every planned session has a true final status, and every loss raised an alert. */
export function* checkStatuses({ runs, catalog, alerts, crashes }: Evidence): Generator<string> {
  const alerted = new Set(alerts.flatMap(({ sessionIds }) => sessionIds));
  const planned = new Set<Account>();
  for (const run of runs) {
    const sessions = sessionsOf(run, catalog);
    for (const session of sessions) planned.add(session);
    yield* checkRun(run, sessions, alerted);
  }
  for (const session of catalog) if (!planned.has(session)) yield `${session.id} was never planned`;
  yield* crashes;
}
