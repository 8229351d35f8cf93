import { type SessionStatus, sessionOf } from "@rigdeck/protocol";
import { sessions } from "../catalog/tables.ts";
import type { Fleet } from "../rigs/fleet.ts";
import type { Database } from "../storage/database.ts";
import { isAmong } from "./book.ts";
import type { PlannedRun } from "./runs.ts";

/** A rig's report of a start is on its way for this long before its absence means anything. */
const REPORT_WITHIN_MS = 10_000;

/** `unreported`: the start has passed with no word from the rig, which may well be recording by itself. */
export type Outcome = "coming" | "skipped" | "unreported" | SessionStatus;

export interface Run extends PlannedRun {
  outcome: Outcome;
  /** Summed over its sessions. */
  recordedSeconds: number;
  /** In order. There are several where a full disk moved it on to another folder. */
  sessionIds: string[];
  /** Why its last session ended, or why it was missed. */
  reason: string | null;
}

function reportsOn(db: Database, runs: PlannedRun[]) {
  const { id, plannedId, rig, status, samples, sampleRateHz, endReason } = sessions;
  const ids = runs.map((run) => run.plannedId);
  return db
    .select({ id, plannedId, rig, status, samples, sampleRateHz, endReason })
    .from(sessions)
    .where(isAmong(plannedId, ids))
    .orderBy(sessions.startedUtcMs)
    .all();
}

function outcomeOf(run: PlannedRun, statuses: SessionStatus[], nowUtcMs: number): Outcome {
  const [first] = statuses;
  if (statuses.includes("recording")) return "recording";
  if (first) return statuses.every((status) => status === first) ? first : "interrupted";
  if (run.skipped) return "skipped";
  return nowUtcMs < run.startUtcMs + REPORT_WITHIN_MS ? "coming" : "unreported";
}

/** Each run with what the catalog knows of it. */
export function withOutcomes(
  { db, fleet }: { db: Database; fleet: Pick<Fleet, "find"> },
  runs: PlannedRun[],
  nowUtcMs: number,
): Run[] {
  const reports = new Map<string | null, ReturnType<typeof reportsOn>>();
  for (const report of reportsOn(db, runs))
    reports.set(report.plannedId, [...(reports.get(report.plannedId) ?? []), report]);

  return runs.map((run) => {
    const own = reports.get(run.plannedId)?.filter(({ rig }) => rig === run.rig) ?? [];
    const state = fleet.find(run.rig)?.status?.state;
    const live = state && sessionOf(state);
    // The catalog counts only closed files.
    const seconds = own.map(
      ({ id, status, samples, sampleRateHz }) =>
        Math.max(samples, status === "recording" && live?.id === id ? live.samples : 0) / sampleRateHz,
    );
    const statuses = own.map(({ status }) => status);
    return {
      ...run,
      outcome: outcomeOf(run, statuses, nowUtcMs),
      recordedSeconds: seconds.reduce((sum, each) => sum + each, 0),
      sessionIds: own.map(({ id }) => id),
      reason: own.at(-1)?.endReason ?? null,
    };
  });
}
