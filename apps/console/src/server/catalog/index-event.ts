import { labelUpTo, type RigEvent, type SessionFacts, type SessionFile } from "@rigdeck/protocol";
import { and, eq, sql } from "drizzle-orm";
import type { SQLiteUpdateSetSource } from "drizzle-orm/sqlite-core";
import type { Database } from "../storage/database.ts";
import { refreshSearch } from "./search.ts";
import { files, gaps, recordings, sessionFacts, sessions } from "./tables.ts";

const Label = labelUpTo(200);

function updateSession(db: Database, id: string, change: SQLiteUpdateSetSource<typeof sessions>): void {
  db.update(sessions).set(change).where(eq(sessions.id, id)).run();
}

/** Adds a session as it was at its start. `path` is empty for one that never began. */
export function addSession(db: Database, facts: SessionFacts, path: string): void {
  const { id, startedAt } = facts;
  db.insert(sessions)
    .values({
      ...facts,
      path,
      // Its computer may not be this one, so either kind of slash may part the path.
      name: path.split(/[\\/]/).at(-1),
      subject: Label.parse(facts.subject),
      project: Label.parse(facts.project),
      plannedId: facts.schedule?.plannedId,
      status: "recording",
      layout: facts.settings.saving.layout,
      startSource: "rig",
      startedUtcMs: Date.parse(startedAt),
      startedWallMs: Date.parse(startedAt.replace(/(Z|[+-]\d\d:\d\d)$/, "Z")),
    })
    .run();
  db.insert(sessionFacts).values({ sessionId: id, facts }).run();
  refreshSearch(db, id);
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
    case "clock-fit":
      db.update(recordings)
        .set({ clockFit: body.fit })
        .where(and(eq(recordings.sessionId, sessionId), eq(recordings.recording, body.recording)))
        .run();
      break;
    case "gap":
      db.insert(gaps)
        .values({ sessionId, ...body.gap })
        .run();
      updateSession(db, sessionId, { gapCount: sql`${sessions.gapCount} + 1` });
      break;
    case "marker":
      refreshSearch(db, sessionId);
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
