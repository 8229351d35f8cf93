import { join } from "node:path";
import { codeOf } from "@rigdeck/protocol";
import { and, count, eq, lte } from "drizzle-orm";
import type { Database } from "../storage/database.ts";
import {
  type ArchivedFile,
  archivedFilesOf,
  findArchived,
  noteComplete,
  noteFile,
  raiseDamage,
} from "./ledger.ts";
import { needMounted } from "./place.ts";
import { readBack } from "./read-back.ts";
import { archivedSessions, type Damage } from "./tables.ts";
import type { Work } from "./work.ts";

const dueBy = (utcMs: number) =>
  and(eq(archivedSessions.complete, true), lte(archivedSessions.scrubbedUtcMs, utcMs));

/** The session that has gone unchecked for longest, if that is since this time or earlier. */
export function nextToScrub(db: Database, sinceUtcMs: number): string | undefined {
  const due = db.select().from(archivedSessions).where(dueBy(sinceUtcMs));
  return due.orderBy(archivedSessions.scrubbedUtcMs).limit(1).get()?.sessionId;
}

export const countToScrub = (db: Database, sinceUtcMs: number) =>
  db.select({ sessions: count() }).from(archivedSessions).where(dueBy(sinceUtcMs)).get()!.sessions;

/** Makes one session due, or all. One that is asked for by name goes first. */
export function askForScrub(db: Database, sessionId?: string): void {
  db.update(archivedSessions)
    .set({ scrubbedUtcMs: sessionId ? 0 : 1 })
    .where(sessionId ? eq(archivedSessions.sessionId, sessionId) : undefined)
    .run();
}

async function damageOf(
  { place, pace, signal }: Work,
  folder: string,
  file: ArchivedFile,
): Promise<Damage | null> {
  let damage: Damage;
  try {
    if ((await readBack(join(folder, file.path), (bytes) => pace.take(bytes, signal))) === file.sha256)
      return null;
    damage = "changed";
  } catch (error) {
    signal.throwIfAborted();
    damage = codeOf(error) === "ENOENT" ? "missing" : "unreadable";
  }
  await needMounted(place);
  return file.damage === "bad-source" ? file.damage : damage;
}

/** Reads all of a session's archived files back, and tells of new damage. Gives whether all are sound. */
export async function scrubSession(work: Work, sessionId: string): Promise<boolean> {
  const { db, now } = work;
  const archived = findArchived(db, sessionId);
  if (!archived?.complete) return false;
  const found: { path: string; damage: Damage }[] = [];
  const checked: [ArchivedFile, Damage | null][] = [];
  for (const file of archivedFilesOf(db, sessionId).values()) {
    const damage = await damageOf(work, archived.folder, file);
    checked.push([file, damage]);
    if (damage && !file.damage) found.push({ path: file.path, damage });
  }
  work.signal.throwIfAborted();
  // Together, so that no damage is on record without its alert.
  db.transaction(() => {
    for (const [file, damage] of checked) noteFile(work, sessionId, file, damage);
    db.update(archivedSessions)
      .set({ scrubbedUtcMs: now() })
      .where(eq(archivedSessions.sessionId, sessionId))
      .run();
    noteComplete(db, sessionId, now());
    raiseDamage(work, sessionId, found);
  });
  return checked.every(([, damage]) => damage === null);
}
