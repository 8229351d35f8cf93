import { SESSION_FILE } from "@rigdeck/formats";
import { MAX_FILES_AT_ONCE } from "@rigdeck/protocol";
import { and, eq, isNotNull, notExists, sql } from "drizzle-orm";
import { refreshPath } from "../catalog/copies.ts";
import { copies, sessions } from "../catalog/tables.ts";
import type { Commander } from "../rigs/commander.ts";
import type { Database } from "../storage/database.ts";
import { archivedFilesOf, findArchived, lackingFiles } from "./ledger.ts";
import { scrubSession } from "./scrub.ts";
import { archivedFiles, archivedSessions } from "./tables.ts";
import { sideFilesOf, takeSideFiles } from "./take-session.ts";
import type { Work } from "./work.ts";

export interface RigCopy {
  id: number;
  sessionId: string;
  rig: string;
  folder: string;
}

/** The originals of sessions that ended by this time and lie undamaged in the archive, oldest first. */
export function freeable(db: Database, endedByUtcMs: number): RigCopy[] {
  const damaged = db
    .select()
    .from(archivedFiles)
    .where(and(eq(archivedFiles.sessionId, copies.sessionId), isNotNull(archivedFiles.damage)));
  const hasEnded = sql`unixepoch(${sessions.endedAt}) * 1000 <= ${endedByUtcMs}`;
  return db
    .select({
      id: copies.id,
      sessionId: copies.sessionId,
      rig: sql<string>`${copies.rig}`,
      folder: copies.folder,
    })
    .from(copies)
    .innerJoin(archivedSessions, eq(archivedSessions.sessionId, copies.sessionId))
    .innerJoin(sessions, eq(sessions.id, copies.sessionId))
    .where(
      and(
        eq(copies.kind, "original"),
        copies.present,
        archivedSessions.complete,
        hasEnded,
        notExists(damaged),
      ),
    )
    .orderBy(sessions.startedUtcMs)
    .all();
}

/** Has a rig remove these files and forgets its copy. `session.json` goes last, so that a cut removal can go on. */
export async function removeFromRig(
  { db, commander }: { db: Database; commander: Pick<Commander, "send"> },
  { id, sessionId, rig, folder }: RigCopy,
  files: { path: string; bytes?: number }[],
  by: string,
): Promise<void> {
  const left = files.toSorted((a, b) => Number(a.path === SESSION_FILE) - Number(b.path === SESSION_FILE));
  while (left.length > 0) {
    const input = { folder, sessionId, files: left.splice(0, MAX_FILES_AT_ONCE) };
    await commander.send(rig, { name: "removeFiles", input, by });
  }
  db.delete(copies).where(eq(copies.id, id)).run();
  refreshPath(db, sessionId);
}

/**
 * Frees a rig of one session. No earlier check is trusted: its side files are taken once more, and every file is read
 * back from the archive just before. Gives false, and removes nothing, if one is not sound.
 */
export async function freeSession(
  work: Work & { commander: Pick<Commander, "send">; isStillWanted(): boolean },
  copy: RigCopy,
): Promise<boolean> {
  const { db, rigFiles } = work;
  const { sessionId } = copy;
  const archived = findArchived(db, sessionId);
  if (!archived || lackingFiles(db, sessionId).length > 0) return false;
  const transfer = {
    ...work,
    sessionId,
    source: rigFiles.folderOn(copy.rig, copy.folder),
    folder: archived.folder,
  };
  await takeSideFiles(transfer, await sideFilesOf(transfer));
  if (!(await scrubSession(work, sessionId)) || !work.isStillWanted()) return false;
  const files = [...archivedFilesOf(db, sessionId).values()].map(({ path, bytes }) => ({ path, bytes }));
  await removeFromRig(work, copy, files, "The retention rule");
  return true;
}
