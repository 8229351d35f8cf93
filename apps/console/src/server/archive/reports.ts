import { statfs } from "node:fs/promises";
import { count, eq, isNotNull, sql } from "drizzle-orm";
import { copiesOf } from "../catalog/copies.ts";
import { getEntry } from "../catalog/entries.ts";
import { files, sessions } from "../catalog/tables.ts";
import { DAY_MS } from "../day.ts";
import { withinDeadline } from "../fetch/folders.ts";
import { among } from "../storage/among.ts";
import type { Database } from "../storage/database.ts";
import type { Archive } from "./archive.ts";
import { holdUpOf, waitingByRig } from "./archive-alerts.ts";
import type { Archivist } from "./archivist.ts";
import { archivedFilesOf, closedFilesOf, findArchived } from "./ledger.ts";
import { countToScrub } from "./scrub.ts";
import { archivedFiles, archivedSessions, unsavedDescriptions } from "./tables.ts";
import type { ArchiveParts } from "./work.ts";

const MAX_LISTED = 100;

type Parts = Pick<ArchiveParts, "db" | "fleet"> & { archive: Archive };

function bytesLacking(db: Database, sessionIds: string[]): number {
  const isHeld = sql`exists (select 1 from ${archivedFiles} as held
    where held.session_id = file.session_id and held.path = file.path and held.damage is null)`;
  return db.get<{ bytes: number }>(sql`select total(bytes) as bytes from ${files} as file
    where session_id in ${among(sessionIds)} and sha256 is not null and not ${isHeld}`).bytes;
}

async function freeBytesOf({ mount, place: { folder } }: Archivist): Promise<number | null> {
  if (mount.kind !== "mounted") return null;
  return withinDeadline(folder, statfs(folder), 2000).then(
    ({ bavail, bsize }) => bavail * bsize,
    () => null,
  );
}

async function stateOf(parts: Parts, archivist: Archivist) {
  const { db, archive } = parts;
  const { mount, saving, tending, unfreed } = archivist;
  const held = db
    .select({ sessions: count(), bytes: sql<number>`total(${sessions.bytes})` })
    .from(archivedSessions)
    .innerJoin(sessions, eq(sessions.id, archivedSessions.sessionId))
    .where(eq(archivedSessions.complete, true))
    .get()!;
  return {
    /** null while it is there. */
    unreachable: mount.kind === "away" ? mount.message : null,
    problem: mount.kind === "away" ? null : (saving.problem ?? tending.problem),
    ...held,
    backlog: [...waitingByRig(archivist)].map(([rig, waiting]) => ({
      rig,
      sessions: waiting.length,
      bytes: bytesLacking(
        db,
        waiting.map(({ sessionId }) => sessionId),
      ),
      sinceUtcMs: waiting[0].sinceUtcMs,
      holdUp: holdUpOf(parts, archivist, waiting[0]),
    })),
    unsavedDescriptions: db.select({ entries: count() }).from(unsavedDescriptions).get()!.entries,
    sessionsToScrub: countToScrub(db, Date.now() - archive.settings.scrubDays * DAY_MS),
    damaged: db
      .select({
        sessionId: sessions.id,
        name: sessions.name,
        path: archivedFiles.path,
        damage: archivedFiles.damage,
      })
      .from(archivedFiles)
      .innerJoin(sessions, eq(sessions.id, archivedFiles.sessionId))
      .where(isNotNull(archivedFiles.damage))
      .limit(MAX_LISTED)
      .all(),
    unfreed: [...unfreed].slice(0, MAX_LISTED).map(([sessionId, { message }]) => ({ sessionId, message })),
    freeBytes: await freeBytesOf(archivist),
  };
}

/** `state` is null while the archive is off. */
export async function archiveReport(parts: Parts) {
  const { archivist, settings } = parts.archive;
  const { version, place, ...rules } = settings;
  return { folder: place?.folder ?? null, rules, state: archivist ? await stateOf(parts, archivist) : null };
}

/** Where an entry's copies are. `archive` tells how far the archive is with it, and is null if it is not meant for one. */
export function copiesReport(parts: Parts, id: string) {
  const { db, archive } = parts;
  const { archivist } = archive;
  const { kind } = getEntry(db, id);
  const archived = findArchived(db, id);
  const all = copiesOf(parts, id);
  const copies = all.filter(
    ({ rig, folder }) => rig !== null || folder !== archived?.folder || archived.complete,
  );
  const isMeant = archived || (kind === "session" && all.some(({ rig }) => rig !== null));
  if (!archivist || !isMeant) return { copies, isArchiveOff: !archivist, archive: null };

  const held = archivedFilesOf(db, id);
  const closed = closedFilesOf(db, id);
  const waiting = archivist.backlog.find(id);
  const progress = {
    folder: archived?.folder ?? null,
    complete: archived?.complete ?? false,
    closedFiles: closed.length,
    verifiedFiles: closed.filter(({ path }) => held.get(path)?.damage === null).length,
    holdUp: waiting ? holdUpOf(parts, archivist, waiting) : null,
    isBeingChecked: archived?.complete === true && archived.scrubbedUtcMs <= 1,
    damaged: [...held.values()]
      .flatMap(({ path, damage }) => (damage ? { path, damage } : []))
      .slice(0, MAX_LISTED),
  };
  return { copies, isArchiveOff: false, archive: progress };
}
