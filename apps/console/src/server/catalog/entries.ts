import { RigdeckError, type Session } from "@rigdeck/protocol";
import { eq } from "drizzle-orm";
import type { Database } from "../storage/database.ts";
import { files, recordings, sessions } from "./tables.ts";

export type Entry = typeof sessions.$inferSelect;

export function findEntry(db: Database, id: string): Entry | undefined {
  return db.select().from(sessions).where(eq(sessions.id, id)).get();
}

/** Fails with `unknown-session`. */
export function getEntry(db: Database, id: string): Entry {
  const entry = findEntry(db, id);
  if (entry) return entry;
  throw new RigdeckError("unknown-session", `The catalog has no session ${id}: check the link or the id.`);
}

/** The recordings of a Rigdeck session with their files, as in its `session.json`. */
export function recordingsOf(db: Database, id: string): Session["recordings"] {
  const allFiles = db.select().from(files).where(eq(files.sessionId, id)).orderBy(files.id).all();
  const rows = db.select().from(recordings).where(eq(recordings.sessionId, id)).orderBy(recordings.recording);
  return rows.all().map(({ sessionId, recording: index, ...recording }) => ({
    ...recording,
    files: allFiles
      .filter((file) => file.recording === index)
      .map(({ id, sessionId, recording, ...file }) => file),
  }));
}
