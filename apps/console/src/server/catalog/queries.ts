import {
  type RecordingFacts,
  type RigEvent,
  type Session,
  StoredSettings,
  sessionOf,
} from "@rigdeck/protocol";
import { and, desc, eq, type SQL, sql } from "drizzle-orm";
import type { Database } from "../storage/database.ts";
import { type Copy, copiesOf, type Sources } from "./copies.ts";
import { type Entry, getEntry, recordingsOf } from "./entries.ts";
import { events, gaps, recordingFacts, sessionFacts } from "./tables.ts";

/** A session's page shows its newest events up to this many; `events.jsonl` has all. */
const MAX_EVENTS_SHOWN = 10_000;

export type SessionSummary = Omit<Entry, "key" | "startedWallMs">;

export type SessionDetail = SessionSummary & { copies: Copy[]; events: RigEvent[] } & (
    | ({ kind: "session" } & Session)
    | { kind: "recording"; facts: RecordingFacts; gaps: Session["gaps"] }
  );

/** Events count only closed files, so a session under way takes its size from its rig's status. */
export function summaryOf({ fleet }: Sources, { key, startedWallMs, ...session }: Entry): SessionSummary {
  const state = session.rig === null ? undefined : fleet.find(session.rig)?.status?.state;
  const progress = state && sessionOf(state);
  if (session.status !== "recording" || progress?.id !== session.id) return session;
  const samples = Math.max(session.samples, progress.samples);
  return { ...session, samples, bytes: Math.max(session.bytes, progress.bytes) };
}

function newestEvents(db: Database, where: SQL | undefined, limit: number): RigEvent[] {
  const rows = db.select().from(events).where(where).orderBy(desc(events.sequence)).limit(limit).all();
  return rows.map(({ sequence, kind, ...event }) => ({ v: 1, ...event }));
}

export function eventsOfRig(db: Database, rig: string, limit: number): RigEvent[] {
  return newestEvents(db, eq(events.rig, rig), limit);
}

/**
 * An entry with its copies. A session adds what `session.json` holds and its events in order, an old recording what
 * its files say. Fails with `unknown-session`.
 */
export function getSession(sources: Sources, id: string): SessionDetail {
  const { db } = sources;
  const summary = { ...summaryOf(sources, getEntry(db, id)), copies: copiesOf(sources, id) };
  if (summary.kind === "recording") {
    const { facts } = db.select().from(recordingFacts).where(eq(recordingFacts.sessionId, id)).get()!;
    return { ...summary, kind: "recording", facts, gaps: facts.gaps, events: [] };
  }
  const { facts } = db.select().from(sessionFacts).where(eq(sessionFacts.sessionId, id)).get()!;
  const gapRows = db.select().from(gaps).where(eq(gaps.sessionId, id)).orderBy(gaps.id).all();
  // The plus keeps SQLite from walking all of the rig's events by their index instead of the session's.
  const ownEvents = and(eq(events.sessionId, id), sql`+${events.rig} = ${facts.rig}`);
  return {
    ...facts,
    ...summary,
    ...{ kind: "session", version: 1, rig: facts.rig, startedAt: facts.startedAt },
    settings: StoredSettings.parse(facts.settings),
    recordings: recordingsOf(db, id),
    gaps: gapRows.map(({ id, sessionId, ...gap }) => gap),
    events: newestEvents(db, ownEvents, MAX_EVENTS_SHOWN).reverse(),
  };
}
