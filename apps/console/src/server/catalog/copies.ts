import { desc, eq, getTableColumns, sql } from "drizzle-orm";
import type { Fleet } from "../rigs/fleet.ts";
import { among } from "../storage/among.ts";
import type { Database } from "../storage/database.ts";
import { prepared } from "../storage/prepared.ts";
import { recordingsOf } from "./entries.ts";
import { copies, sessions } from "./tables.ts";

export interface Sources {
  db: Database;
  fleet: Pick<Fleet, "find">;
}

type CopyRow = typeof copies.$inferSelect;

/** `reachable`: it was there when last looked for, and its computer is online. */
export type Copy = Omit<CopyRow, "files"> & { reachable: boolean };

export interface FileOfCopy {
  /** From the copy's `folder`, with forward slashes. */
  path: string;
  bytes: number;
  /** As taken while it was written; null for an open file and for old recordings. */
  sha256: string | null;
}

const { files: _files, ...copyColumns } = getTableColumns(copies);

const isReachable = (fleet: Sources["fleet"], { present, rig }: Pick<CopyRow, "present" | "rig">) =>
  present && (rig === null || fleet.find(rig)?.online === true);

/** Those of the entries that have a copy which can be reached now. */
export function reachableAmong({ db, fleet }: Sources, sessionIds: string[]): Set<string> {
  const rows = db
    .select({ sessionId: copies.sessionId, present: copies.present, rig: copies.rig })
    .from(copies)
    .where(sql`${copies.sessionId} in ${among(sessionIds)}`)
    .all();
  return new Set(rows.filter((copy) => isReachable(fleet, copy)).map(({ sessionId }) => sessionId));
}

/** Where an entry's files lie, best to read from first: reachable, longest, on the console's computer. */
export function copiesOf({ db, fleet }: Sources, sessionId: string): Copy[] {
  return db
    .select(copyColumns)
    .from(copies)
    .where(eq(copies.sessionId, sessionId))
    .orderBy(desc(copies.samples), sql`${copies.rig} is not null`, copies.id)
    .all()
    .map((copy) => ({ ...copy, reachable: isReachable(fleet, copy) }))
    .sort((a, b) => Number(b.reachable) - Number(a.reachable));
}

/** The files of each recording of a copy, in order. `openRecordingFiles(copy.folder, files)` opens one. */
export function filesOfCopy(db: Database, copy: Pick<Copy, "id" | "sessionId">): FileOfCopy[][] {
  const own = db.select({ files: copies.files }).from(copies).where(eq(copies.id, copy.id)).get()?.files;
  if (own) return [own.map((file) => ({ ...file, sha256: null }))];
  return recordingsOf(db, copy.sessionId).map(({ files }) => files);
}

type Sighting = Pick<CopyRow, "sessionId" | "kind" | "rig" | "path"> &
  Partial<Pick<CopyRow, "folder" | "samples" | "files">>;

const FIND_COPY = "select id, kind from copies where session_id = ? and path = ? and rig is ?";

/** Notes that a copy is there, and gives its id. One that is known keeps its kind, unless that was only `indexed`. */
export function putCopy(db: Database, sighting: Sighting, nowUtcMs: number): number {
  const { sessionId, rig, path } = sighting;
  const seen = { folder: path, ...sighting, present: true, lastSeenUtcMs: nowUtcMs };
  const known = prepared<Pick<CopyRow, "id" | "kind">>(db, FIND_COPY).get(sessionId, path, rig);
  if (!known) {
    const { lastInsertRowid } = db
      .insert(copies)
      .values({ ...seen, firstSeenUtcMs: nowUtcMs })
      .run();
    return Number(lastInsertRowid);
  }
  updateCopy(db, known.id, { ...seen, kind: known.kind === "indexed" ? sighting.kind : known.kind });
  return known.id;
}

export function updateCopy(db: Database, id: number, change: Partial<Omit<CopyRow, "id">>): void {
  db.update(copies).set(change).where(eq(copies.id, id)).run();
}

/** Points an entry's `path` at the copy that a person would want, after its copies have changed. */
export function refreshPath(db: Database, sessionId: string): void {
  const best = sql`select path from ${copies} where session_id = ${sessionId}
    order by present desc, kind = 'original' desc, samples desc, id limit 1`;
  db.update(sessions)
    .set({ path: sql`coalesce((${best}), path)` })
    .where(eq(sessions.id, sessionId))
    .run();
}
