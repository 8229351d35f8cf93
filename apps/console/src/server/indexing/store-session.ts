import { type Finding, type RigEvent, SessionFacts } from "@rigdeck/protocol";
import { and, eq, min } from "drizzle-orm";
import { putCopy, refreshPath } from "../catalog/copies.ts";
import type { Descriptions } from "../catalog/descriptions.ts";
import { findEntry } from "../catalog/entries.ts";
import { addSession } from "../catalog/index-event.ts";
import { refreshSearch } from "../catalog/search.ts";
import { events, files, gaps, recordings, sessions } from "../catalog/tables.ts";
import type { Database } from "../storage/database.ts";
import type { Place, Stored } from "./store-recording.ts";

type Found = Extract<Finding, { kind: "session" }>;

/** Gives how many were new. Those that the rig delivers later then count as repeats. */
function addEvents(db: Database, list: RigEvent[], firstSequence?: number): number {
  let added = 0;
  for (const [index, event] of list.entries()) {
    const sequence = firstSequence === undefined ? undefined : firstSequence + index;
    const row = { ...event, sequence, kind: event.body.kind };
    added += db.insert(events).values(row).onConflictDoNothing().run().changes;
  }
  return added;
}

/** The events of a session from the past go before all that have arrived, so that no rig's log shows them as news. */
function addPastEvents(db: Database, list: RigEvent[]): void {
  const lowest =
    db
      .select({ sequence: min(events.sequence) })
      .from(events)
      .get()?.sequence ?? 0;
  for (const { rig, id } of list)
    db.delete(events)
      .where(and(eq(events.rig, rig), eq(events.id, id)))
      .run();
  addEvents(db, list, Math.min(0, lowest) - list.length);
}

function replaceContents(db: Database, { session }: Found): void {
  const { id: sessionId, status, endedAt, endReason, samples } = session;
  for (const table of [recordings, files, gaps]) db.delete(table).where(eq(table.sessionId, sessionId)).run();
  let bytes = 0;
  for (const [recording, { files: list, ...rest }] of session.recordings.entries()) {
    db.insert(recordings)
      .values({ sessionId, recording, ...rest })
      .run();
    for (const file of list) {
      db.insert(files)
        .values({ sessionId, recording, ...file })
        .run();
      bytes += file.bytes;
    }
  }
  for (const gap of session.gaps)
    db.insert(gaps)
      .values({ sessionId, ...gap })
      .run();
  const totals = { status, endedAt, endReason, samples, bytes, gapCount: session.gaps.length };
  db.update(sessions).set(totals).where(eq(sessions.id, sessionId)).run();
}

/** Takes in a folder with a `session.json`. What the catalog holds gives way only to a folder that is further on. */
export function storeSession(db: Database, descriptions: Descriptions, found: Found, place: Place): Stored {
  const { session, path } = found;
  const { id } = session;
  const known = findEntry(db, id);
  if (known && known.rig !== session.rig) throw new Error("the catalog has another session with its id");
  if (!known) {
    addSession(db, SessionFacts.parse(session), path);
    addPastEvents(db, found.events);
    replaceContents(db, found);
  } else if (known.status === "recording") {
    if (addEvents(db, found.events) > 0 || session.status !== "recording") replaceContents(db, found);
  }
  const copyId = putCopy(db, { sessionId: id, kind: "indexed", rig: place.rig, path }, place.nowUtcMs);
  refreshPath(db, id);
  refreshSearch(db, id);
  if (found.description) descriptions.restore(found.description);
  return { id, copyId, isNew: !known };
}
