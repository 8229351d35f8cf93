import { sep } from "node:path";
import { and, eq, isNotNull, isNull, ne, or, type SQL, sql } from "drizzle-orm";
import { copies, sessions } from "../catalog/tables.ts";
import { among } from "../storage/among.ts";
import type { Database } from "../storage/database.ts";
import { closedFilesOf, noteComplete } from "./ledger.ts";
import { sessionsFolder } from "./place.ts";
import type { Place } from "./settings.ts";
import { archivedFiles, archivedSessions } from "./tables.ts";

export const ofSessions = (ids: string[]) => sql`${copies.sessionId} in ${among(ids)}`;

/** The sessions on rigs that the archive lacks, in whole or in part, oldest first. */
export function owedSessions(db: Database, which: SQL) {
  const mendable = sql`(select session_id from ${archivedFiles} where damage in ('changed', 'missing', 'unreadable'))`;
  const isOwed = or(sql`${archivedSessions.complete} is not 1`, sql`${sessions.id} in ${mendable}`);
  return db
    .select({ sessionId: sessions.id, rig: sql<string>`${copies.rig}`, endedAt: sessions.endedAt })
    .from(copies)
    .innerJoin(sessions, eq(sessions.id, copies.sessionId))
    .leftJoin(archivedSessions, eq(archivedSessions.sessionId, sessions.id))
    .where(and(which, isNotNull(copies.rig), eq(sessions.kind, "session"), isOwed))
    .orderBy(sessions.startedUtcMs)
    .all();
}

/** Takes sessions that indexing has found in the archive for its own. They count as unverified until scrubbed. */
export function adoptIndexed(db: Database, place: Place, nowUtcMs: number, which?: SQL): void {
  const prefix = sessionsFolder(place) + sep;
  const isInArchive = and(isNull(copies.rig), sql`instr(${copies.path}, ${prefix}) = 1`);
  const found = db
    .select({ sessionId: sessions.id, folder: copies.path, endedAt: sessions.endedAt })
    .from(copies)
    .innerJoin(sessions, eq(sessions.id, copies.sessionId))
    .leftJoin(archivedSessions, eq(archivedSessions.sessionId, sessions.id))
    .where(and(which, isInArchive, eq(sessions.kind, "session"), isNull(archivedSessions.sessionId)))
    .all();
  db.transaction(() => {
    for (const { sessionId, folder, endedAt } of found) {
      const row = { sessionId, folder, scrubbedUtcMs: 1 };
      const isNew = db.insert(archivedSessions).values(row).onConflictDoNothing().run().changes > 0;
      if (!isNew || endedAt === null) continue;
      for (const file of closedFilesOf(db, sessionId))
        db.insert(archivedFiles)
          .values({ sessionId, ...file })
          .run();
      noteComplete(db, sessionId, nowUtcMs);
    }
  });
}

export function knownFolders(db: Database): Set<string> {
  const rows = db.select({ folder: archivedSessions.folder }).from(archivedSessions).all();
  return new Set(rows.map(({ folder }) => folder));
}

/** The folders of sessions whose end the catalog has not heard of. */
export function runningFolders(db: Database): string[] {
  return db
    .select({ folder: archivedSessions.folder })
    .from(archivedSessions)
    .innerJoin(sessions, eq(sessions.id, archivedSessions.sessionId))
    .where(isNull(sessions.endedAt))
    .all()
    .map(({ folder }) => folder);
}

export function setArchivePresent(db: Database, present: boolean): void {
  db.update(copies)
    .set({ present })
    .where(and(eq(copies.kind, "archive"), ne(copies.present, present)))
    .run();
}

/**
 * Lets go of all that is not at this place. The same archive under a new path keeps its record of checks;
 * the copies in another become plain indexed ones.
 */
export function moveHoldings(db: Database, from: Place | null, to: Place | null): void {
  db.transaction(() => {
    if (from && to && from.id === to.id) {
      const old = sessionsFolder(from) + sep;
      const move = (table: SQL | object, column: string) => {
        const name = sql.identifier(column);
        db.run(sql`update ${table} set ${name} = ${sessionsFolder(to) + sep} || substr(${name}, length(${old}) + 1)
          where instr(${name}, ${old}) = 1 ${table === copies ? sql`and rig is null` : sql``}`);
      };
      move(archivedSessions, "folder");
      move(copies, "folder");
      move(copies, "path");
      move(sessions, "path");
    }
    const isElsewhere = (column: object) =>
      to ? sql`instr(${column}, ${sessionsFolder(to) + sep}) <> 1` : undefined;
    db.delete(archivedSessions).where(isElsewhere(archivedSessions.folder)).run();
    db.update(copies)
      .set({ kind: "indexed" })
      .where(and(eq(copies.kind, "archive"), isElsewhere(copies.path)))
      .run();
  });
}
