import type { RigEvent, SessionFacts, SessionFile } from "@rigdeck/protocol";
import { and, eq, lt, sql } from "drizzle-orm";
import type { SQLiteUpdateSetSource } from "drizzle-orm/sqlite-core";
import type { Database } from "../storage/database.ts";
import { searchable } from "./search.ts";
import { files, gaps, recordings, sessionFacts, sessions } from "./tables.ts";

/** Markers past this are still shown with their session, but no longer searched. */
const MAX_SEARCH_TEXT = 50_000;

function updateSession(db: Database, id: string, change: SQLiteUpdateSetSource<typeof sessions>): void {
  db.update(sessions).set(change).where(eq(sessions.id, id)).run();
}

export function addSession(db: Database, facts: SessionFacts, path: string): void {
  const { id, rig, subject, project, notes, startedAt, startedBy } = facts;
  const searchText = searchable(id, rig, subject, project, notes, startedAt.slice(0, 10), startedBy);
  const plannedId = facts.schedule?.plannedId;
  db.insert(sessions)
    .values({
      ...facts,
      plannedId,
      status: "recording",
      startedUtcMs: Date.parse(startedAt),
      path,
      searchText,
    })
    .run();
  db.insert(sessionFacts).values({ sessionId: id, facts }).run();
}

function putFiles(db: Database, sessionId: string, recording: number, list: SessionFile[], samples: number) {
  for (const file of list) {
    db.insert(files)
      .values({ sessionId, recording, ...file })
      .onConflictDoUpdate({ target: [files.sessionId, files.recording, files.path], set: file })
      .run();
  }
  db.update(recordings)
    .set({ samples: sql`${recordings.samples} + ${samples}` })
    .where(and(eq(recordings.sessionId, sessionId), eq(recordings.recording, recording)))
    .run();
  updateSession(db, sessionId, {
    samples: sql`(select total(samples) from ${recordings} where session_id = ${sessionId})`,
    bytes: sql`(select total(bytes) from ${files} where session_id = ${sessionId})`,
  });
}

/** Does to the tables what the protocol's `applyEvent` does to a session; a test holds the two together. */
export function indexEvent(db: Database, sessionId: string, { body, at, message }: RigEvent): void {
  switch (body.kind) {
    case "recording-started":
      db.insert(recordings)
        .values({ sessionId, ...body })
        .onConflictDoNothing()
        .run();
      break;
    case "files-opened":
      putFiles(db, sessionId, body.recording, body.files, 0);
      break;
    case "files-closed":
      putFiles(db, sessionId, body.recording, body.files, body.samples);
      break;
    case "piece-discarded": {
      const topFolder = sql`substr(${files.path}, 1, instr(${files.path} || '/', '/') - 1)`;
      db.delete(files)
        .where(and(eq(files.sessionId, sessionId), eq(topFolder, body.piece)))
        .run();
      putFiles(db, sessionId, body.recording, [], 0);
      break;
    }
    case "gap":
      db.insert(gaps)
        .values({ sessionId, ...body.gap })
        .run();
      updateSession(db, sessionId, { gapCount: sql`${sessions.gapCount} + 1` });
      break;
    case "marker":
      db.update(sessions)
        .set({ searchText: sql`${sessions.searchText} || ' ' || ${searchable(message)}` })
        .where(and(eq(sessions.id, sessionId), lt(sql`length(${sessions.searchText})`, MAX_SEARCH_TEXT)))
        .run();
      break;
    case "session-missed":
      // A session that has a folder did begin, whatever a rig that has lost its memory says later.
      db.update(sessions)
        .set({ status: "missed", endedAt: at, endReason: message })
        .where(and(eq(sessions.id, sessionId), eq(sessions.path, "")))
        .run();
      break;
    case "session-ended":
      updateSession(db, sessionId, { status: body.status, endedAt: at, endReason: message });
      break;
  }
}
