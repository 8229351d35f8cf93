import { RigdeckError, type RigEvent, type Session, StoredSettings, sessionOf } from "@rigdeck/protocol";
import { and, desc, eq, getTableColumns, type SQL, sql } from "drizzle-orm";
import type { Fleet } from "../rigs/fleet.ts";
import type { Database } from "../storage/database.ts";
import { matching } from "./search.ts";
import { events, files, gaps, recordings, sessionFacts, sessions } from "./tables.ts";

/** A session's page shows its newest events up to this many; `events.jsonl` has all. */
const MAX_EVENTS_SHOWN = 10_000;

const { searchText, ...summaryColumns } = getTableColumns(sessions);

export type SessionSummary = Omit<typeof sessions.$inferSelect, "searchText">;
export type SessionDetail = Session & SessionSummary & { events: RigEvent[] };

interface Sources {
  db: Database;
  fleet: Pick<Fleet, "find">;
}

/** Events count only closed files, so a session under way takes its size from its rig's status. */
function withProgress({ fleet }: Sources, session: SessionSummary): SessionSummary {
  const state = fleet.find(session.rig)?.status?.state;
  const progress = state && sessionOf(state);
  if (session.status !== "recording" || progress?.id !== session.id) return session;
  const samples = Math.max(session.samples, progress.samples);
  return { ...session, samples, bytes: Math.max(session.bytes, progress.bytes) };
}

/** A cursor names the last session of a page, so that new sessions do not shift the next one. */
export const CURSOR = /^(-?\d{1,16})_([a-z0-9-]{1,64})$/;

function after(cursor: string): SQL {
  const [, startedUtcMs, id] = CURSOR.exec(cursor)!;
  return sql`(${sessions.startedUtcMs}, ${sessions.id}) < (${Number(startedUtcMs)}, ${id})`;
}

interface Search {
  query: string;
  rig?: string;
  limit: number;
  cursor?: string | null;
}

/** One page of sessions, newest first. */
export function listSessions(sources: Sources, { query, rig, limit, cursor }: Search) {
  const rows = sources.db
    .select(summaryColumns)
    .from(sessions)
    .where(and(matching(query), rig ? eq(sessions.rig, rig) : undefined, cursor ? after(cursor) : undefined))
    .orderBy(desc(sessions.startedUtcMs), desc(sessions.id))
    .limit(limit + 1)
    .all();
  const last = rows.length > limit ? rows[limit - 1] : undefined;
  return {
    sessions: rows.slice(0, limit).map((row) => withProgress(sources, row)),
    nextCursor: last ? `${last.startedUtcMs}_${last.id}` : null,
  };
}

function recordingsOf(db: Database, id: string): Session["recordings"] {
  const allFiles = db.select().from(files).where(eq(files.sessionId, id)).orderBy(files.id).all();
  const rows = db.select().from(recordings).where(eq(recordings.sessionId, id)).orderBy(recordings.recording);
  return rows.all().map(({ sessionId, recording: index, ...recording }) => ({
    ...recording,
    files: allFiles
      .filter((file) => file.recording === index)
      .map(({ id, sessionId, recording, ...file }) => file),
  }));
}

function newestEvents(db: Database, where: SQL | undefined, limit: number): RigEvent[] {
  const rows = db.select().from(events).where(where).orderBy(desc(events.sequence)).limit(limit).all();
  return rows.map(({ sequence, kind, ...event }) => ({ v: 1, ...event }));
}

export function eventsOfRig(db: Database, rig: string, limit: number): RigEvent[] {
  return newestEvents(db, eq(events.rig, rig), limit);
}

/** What `session.json` holds, with its folder and its events in order. Fails with `unknown-session`. */
export function getSession(sources: Sources, id: string): SessionDetail {
  const { db } = sources;
  const found = db
    .select({ summary: summaryColumns, facts: sessionFacts.facts })
    .from(sessions)
    .innerJoin(sessionFacts, eq(sessionFacts.sessionId, sessions.id))
    .where(eq(sessions.id, id))
    .get();
  if (!found) throw new RigdeckError("unknown-session", `The catalog has no session ${id}: check the link.`);

  const { summary, facts } = found;
  const gapRows = db.select().from(gaps).where(eq(gaps.sessionId, id)).orderBy(gaps.id).all();
  // The plus keeps SQLite from walking all of the rig's events by their index instead of the session's.
  const ownEvents = and(eq(events.sessionId, id), sql`+${events.rig} = ${summary.rig}`);
  return {
    version: 1,
    ...facts,
    settings: StoredSettings.parse(facts.settings),
    ...withProgress(sources, summary),
    recordings: recordingsOf(db, id),
    gaps: gapRows.map(({ id, sessionId, ...gap }) => gap),
    events: newestEvents(db, ownEvents, MAX_EVENTS_SHOWN).reverse(),
  };
}
