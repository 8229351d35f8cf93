import { codeOf } from "@rigdeck/protocol";
import { and, countDistinct, eq, isNull, type SQL, sql } from "drizzle-orm";
import { refreshPath, updateCopy } from "../catalog/copies.ts";
import { refreshSearch } from "../catalog/search.ts";
import { copies, sessions } from "../catalog/tables.ts";
import { among } from "../storage/among.ts";
import type { Database } from "../storage/database.ts";
import { lookFor } from "./look-for.ts";
import { fileSets, folders, setCopies } from "./tables.ts";

const copiesInSets = (which: SQL | undefined) =>
  sql`(select copy_id from ${setCopies} join ${fileSets} on ${fileSets.id} = set_id where ${which})`;

/** How many entries have a copy in a folder, reachable or not. */
export function entriesIn(db: Database, folderId: number): number {
  return db
    .select({ entries: countDistinct(copies.sessionId) })
    .from(copies)
    .where(sql`${copies.id} in ${copiesInSets(eq(fileSets.folderId, folderId))}`)
    .get()!.entries;
}

function setPresent(db: Database, which: SQL, present: boolean): void {
  const changed = db
    .update(copies)
    .set({ present })
    .where(and(which, eq(copies.present, !present)))
    .returning({ sessionId: copies.sessionId })
    .all();
  for (const { sessionId } of changed) refreshPath(db, sessionId);
}

/** The sets with these stamps are as they were. */
export function confirmSets(db: Database, folderId: number, stamps: string[], nowUtcMs: number): void {
  const which = sql`${copies.id} in ${copiesInSets(sql`folder_id = ${folderId} and stamp in ${among(stamps)}`)}`;
  db.update(copies).set({ lastSeenUtcMs: nowUtcMs }).where(which).run();
  setPresent(db, which, true);
}

/** A folder cannot be reached. All is kept, so that nothing has to be read when it is back. */
export function loseFolder(db: Database, folderId: number): void {
  setPresent(db, sql`${copies.id} in ${copiesInSets(eq(fileSets.folderId, folderId))}`, false);
}

function dropCopies(db: Database, which: SQL): string[] {
  const dropped = db
    .delete(copies)
    .where(and(which, eq(copies.kind, "indexed")))
    .returning({ id: copies.sessionId })
    .all();
  const ids = [...new Set(dropped.map(({ id }) => id))];
  for (const id of ids) {
    refreshPath(db, id);
    refreshSearch(db, id);
  }
  return ids;
}

/** These sets were not met again. A copy that only they held is gone, or has moved to where a new one has appeared. */
export function retireSets(db: Database, folderId: number, stamps: string[]): void {
  const retired = sql`folder_id = ${folderId} and stamp in ${among(stamps)}`;
  const held = db.values<[number]>(sql`select * from ${copiesInSets(retired)}`).flat();
  db.delete(fileSets).where(retired).run();
  const gone = sql`${copies.id} in ${among(held)} and not exists
    (select 1 from ${setCopies} join ${fileSets} on ${fileSets.id} = set_id where copy_id = ${copies.id} and +folder_id = ${folderId})`;
  setPresent(db, gone, false);
  const hasSuccessor = sql`exists (select 1 from ${copies} as other where other.session_id = ${copies.sessionId}
    and other.present and other.first_seen_utc_ms >= ${copies.lastSeenUtcMs})`;
  dropCopies(db, sql`${gone} and ${hasSuccessor}`);
}

/** An entry that turns up in a new place may have left its old one, in a folder that nobody scans any more. */
export async function checkOtherCopies(
  db: Database,
  sessionIds: string[],
  sinceUtcMs: number,
  signal: AbortSignal,
) {
  const others = db
    .select({ id: copies.id, sessionId: copies.sessionId, path: copies.path })
    .from(copies)
    .where(
      and(
        isNull(copies.rig),
        sql`${copies.sessionId} in ${among(sessionIds)} and present and last_seen_utc_ms < ${sinceUtcMs}`,
      ),
    )
    .all();
  for (const { id, sessionId, path } of others) {
    const trouble = await lookFor(path).catch(codeOf);
    signal.throwIfAborted();
    // Each further look at a dead disk would hold another of the few threads that all file work shares.
    if (trouble === "no-answer") return;
    if (trouble !== "ENOENT") continue;
    updateCopy(db, id, { present: false });
    refreshPath(db, sessionId);
  }
}

/** Forgets a folder, with the entries that lie nowhere else and that nobody has described. Gives how many those were. */
export function forgetFolder(db: Database, folderId: number): number {
  const held = db
    .values<[number]>(sql`select * from ${copiesInSets(eq(fileSets.folderId, folderId))}`)
    .flat();
  db.delete(folders).where(eq(folders.id, folderId)).run();
  const ids = dropCopies(
    db,
    sql`${copies.id} in ${among(held)} and ${copies.id} not in (select copy_id from ${setCopies})`,
  );
  const nowhere = sql`not exists (select 1 from ${copies} where session_id = ${sessions.id})`;
  return db
    .delete(sessions)
    .where(and(sql`${sessions.id} in ${among(ids)}`, isNull(sessions.editedAt), nowhere))
    .run().changes;
}
