import { formatCount, formatDuration, sessionOf } from "@rigdeck/protocol";
import { and, eq, gt, inArray, isNull, or, sql } from "drizzle-orm";
import { alerts } from "../alerts/tables.ts";
import { gaps, sessions } from "../catalog/tables.ts";
import type { Fleet } from "../rigs/fleet.ts";
import { isAmong } from "../schedules/book.ts";
import type { Outcome } from "../schedules/outcomes.ts";
import type { Span } from "../schedules/rule.ts";
import type { Schedules } from "../schedules/schedules.ts";
import type { Database } from "../storage/database.ts";

/** Alerts that say something of a session's worth although no sample is missing, even once they have cleared. */
const REMARKABLE = [
  "late-start",
  "headstage-gone",
  "channels-flat",
  "supply-low",
  "outputs-not-resumed",
  "preset-failed",
  "triggers-limited",
  "trigger-dropped",
  "trigger-unwatched",
  "clock-stepped",
  "moved-to-spare",
];
/** Keeps the search for sessions that reach into the span on the index of their starts. */
const LONGEST_SESSION_MS = 90 * 86_400_000;

/** A planned run, or a session that a person started. */
export interface Entry extends Span {
  rig: string;
  name: string;
  planned: boolean;
  armed: boolean;
  /** `unreported` also stands for one under way on a rig that is offline, and `stalled` for one without its board. */
  outcome: Exclude<Outcome, "coming"> | "stalled";
  /** Up to the report's end; 0 for what was unplanned, skipped or armed. */
  plannedSeconds: number;
  recordedSeconds: number;
  sessionId: string | null;
  gaps: number;
  late: boolean;
  /** All that is amiss, in sentences. */
  remarks: string[];
}

export interface EntrySources {
  db: Database;
  fleet: Pick<Fleet, "find">;
  schedules: Pick<Schedules, "runsBetween">;
}

type Bare = Omit<Entry, "sessionId" | "gaps" | "late" | "remarks"> & {
  sessionIds: string[];
  reason: string | null;
};

function plannedEntries({ schedules }: EntrySources, span: Span): Bare[] {
  return schedules.runsBetween(span.startUtcMs, span.endUtcMs).flatMap(({ outcome, ...run }) => {
    if (outcome === "coming") return [];
    const { rig, scheduleName: name, armed, startUtcMs, endUtcMs, recordedSeconds, sessionIds, reason } = run;
    const dueSeconds = (Math.min(endUtcMs, span.endUtcMs) - startUtcMs) / 1000;
    const plannedSeconds = armed || outcome === "skipped" ? 0 : dueSeconds;
    const times = { startUtcMs, endUtcMs, plannedSeconds, recordedSeconds };
    return [{ rig, name, planned: true, armed, outcome, ...times, sessionIds, reason }];
  });
}

function unplannedEntries({ db, fleet }: EntrySources, span: Span): Bare[] {
  const reaches = or(
    eq(sessions.status, "recording"),
    sql`unixepoch(${sessions.endedAt}) * 1000 > ${span.startUtcMs}`,
  );
  // With no upper bound, as a rig whose clock is ahead begins its sessions in the future.
  const started = gt(sessions.startedUtcMs, span.startUtcMs - LONGEST_SESSION_MS);
  const rows = db
    .select()
    .from(sessions)
    .where(and(started, isNull(sessions.plannedId), reaches));
  return rows.all().flatMap(({ rig, ...session }) => {
    // One that was found in a folder is no rig's.
    if (rig === null) return [];
    const state = fleet.find(rig)?.status?.state;
    const progress = state && sessionOf(state);
    const samples = Math.max(session.samples, progress?.id === session.id ? progress.samples : 0);
    return {
      rig,
      name: [session.subject, `started by ${session.startedBy}`].filter(Boolean).join(", "),
      planned: false,
      armed: false,
      outcome: session.status,
      startUtcMs: Math.min(session.startedUtcMs, span.endUtcMs),
      endUtcMs: Math.min(session.endedAt ? Date.parse(session.endedAt) : Infinity, span.endUtcMs),
      plannedSeconds: 0,
      recordedSeconds: samples / session.sampleRateHz,
      sessionIds: [session.id],
      reason: session.endReason,
    };
  });
}

/** The catalog says "recording" until it hears otherwise, which is no comfort when the rig is silent. */
function present({ fleet }: EntrySources, entry: Bare): Bare {
  if (entry.outcome === "unreported") return { ...entry, reason: "The rig has not said that it began." };
  if (entry.outcome !== "recording") return entry;
  const { online, status } = fleet.find(entry.rig) ?? {};
  if (!online)
    return {
      ...entry,
      outcome: "unreported",
      reason: "The rig went offline, and may be recording by itself.",
    };
  return status?.state.kind === "faulted"
    ? { ...entry, outcome: "stalled", reason: status.state.reason }
    : entry;
}

function gapRemark(own: { seconds: number | null; cause: string }[]): string[] {
  if (own.length === 0) return [];
  const seconds = own.reduce((sum, gap) => sum + (gap.seconds ?? 0), 0);
  const length = own.every((gap) => gap.seconds !== null) ? `, ${formatDuration(seconds)} lost` : "";
  const causes = [...new Set(own.map(({ cause }) => cause.replace(/\.$/, "")))].slice(0, 3);
  return [`${formatCount(own.length, "gap")}${length}: ${causes.join("; ")}.`];
}

/** All that overlaps the span, by start. */
export function entriesIn(sources: EntrySources, span: Span): Entry[] {
  const { db } = sources;
  const bare = [...plannedEntries(sources, span), ...unplannedEntries(sources, span)]
    .map((entry) => present(sources, entry))
    .sort((a, b) => a.startUtcMs - b.startUtcMs);
  const seconds = sql<number | null>`${gaps.samples} / ${sessions.sampleRateHz}`;
  const allGaps = db
    .select({ sessionId: gaps.sessionId, cause: gaps.cause, seconds })
    .from(gaps)
    .innerJoin(sessions, eq(sessions.id, gaps.sessionId))
    .where(
      isAmong(
        gaps.sessionId,
        bare.flatMap(({ sessionIds }) => sessionIds),
      ),
    )
    .all();
  const recent = or(
    isNull(alerts.closedUtcMs),
    gt(alerts.closedUtcMs, bare[0]?.startUtcMs ?? span.startUtcMs),
  );
  const allAlerts = db
    .select()
    .from(alerts)
    .where(and(inArray(alerts.cause, REMARKABLE), recent))
    .all();

  return bare.map(({ sessionIds, reason, ...entry }) => {
    const ownGaps = allGaps.filter(({ sessionId }) => sessionIds.includes(sessionId));
    const ownAlerts = allAlerts.filter((alert) => alert.sessionIds.some((id) => sessionIds.includes(id)));
    const isWell = entry.outcome === "complete" || entry.outcome === "recording";
    // A session's own last words count its gaps, which the next remark does better.
    const ending = reason && !isWell ? [reason.replace(/ It has [\d,]+ gaps?\.$/, "")] : [];
    return {
      ...entry,
      sessionId: sessionIds[0] ?? null,
      gaps: ownGaps.length,
      late: ownAlerts.some(({ cause }) => cause === "late-start"),
      remarks: [...gapRemark(ownGaps), ...ownAlerts.map(({ message }) => message), ...ending],
    };
  });
}
