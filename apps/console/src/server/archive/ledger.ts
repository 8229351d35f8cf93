import { formatCount } from "@rigdeck/protocol";
import { eq, sql } from "drizzle-orm";
import { copiesOf, putCopy, refreshPath, updateCopy } from "../catalog/copies.ts";
import { getEntry, recordingsOf } from "../catalog/entries.ts";
import type { Database } from "../storage/database.ts";
import { archivedFiles, archivedSessions, type Damage } from "./tables.ts";
import type { ArchiveParts, Work } from "./work.ts";

export type ArchivedFile = typeof archivedFiles.$inferSelect;

export interface ClosedFile {
  path: string;
  bytes: number;
  sha256: string;
}

export const findArchived = (db: Database, sessionId: string) =>
  db.select().from(archivedSessions).where(eq(archivedSessions.sessionId, sessionId)).get();

export function archivedFilesOf(db: Database, sessionId: string): Map<string, ArchivedFile> {
  const rows = db.select().from(archivedFiles).where(eq(archivedFiles.sessionId, sessionId)).all();
  return new Map(rows.map((row) => [row.path, row]));
}

export const closedFilesOf = (db: Database, sessionId: string): ClosedFile[] =>
  recordingsOf(db, sessionId)
    .flatMap(({ files }) => files)
    .flatMap(({ path, bytes, sha256 }) => (sha256 ? { path, bytes, sha256 } : []));

export const needsTaking = (file: ArchivedFile | undefined) =>
  !file || (file.damage !== null && file.damage !== "bad-source");

/** A rig that mends a session later closes files which the archive took as they were. */
export function lackingFiles(
  db: Database,
  sessionId: string,
  held = archivedFilesOf(db, sessionId),
): ClosedFile[] {
  const isLacking = ({ path, sha256 }: ClosedFile) =>
    needsTaking(held.get(path)) || held.get(path)?.sha256 !== sha256;
  return closedFilesOf(db, sessionId).filter(isLacking);
}

/** The copy on a rig that the archive takes a session from. */
export const sourceOf = (parts: Pick<ArchiveParts, "db" | "fleet">, sessionId: string) =>
  copiesOf(parts, sessionId).find((copy): copy is typeof copy & { rig: string } => copy.rig !== null);

/** Notes how a check of a file came out. */
export function noteFile(work: Work, sessionId: string, file: ClosedFile, damage: Damage | null): void {
  work.signal.throwIfAborted();
  const { path, bytes, sha256 } = file;
  const state = { bytes, sha256, damage, ...(damage === null && { verifiedUtcMs: work.now() }) };
  work.db
    .insert(archivedFiles)
    .values({ sessionId, path, ...state })
    .onConflictDoUpdate({ target: [archivedFiles.sessionId, archivedFiles.path], set: state })
    .run();
}

/** Makes a complete session one of its entry's copies, verified as of its least recent file and only if all are sound. */
export function noteComplete(db: Database, sessionId: string, nowUtcMs: number): void {
  const { folder } = findArchived(db, sessionId)!;
  const { verifiedUtcMs, damage } = archivedFiles;
  const { lastVerifiedUtcMs } = db
    .select({
      lastVerifiedUtcMs: sql<
        number | null
      >`iif(count(${verifiedUtcMs}) = count(*) and count(${damage}) = 0, min(${verifiedUtcMs}), null)`,
    })
    .from(archivedFiles)
    .where(eq(archivedFiles.sessionId, sessionId))
    .get()!;
  db.transaction(() => {
    db.update(archivedSessions)
      .set({ complete: true })
      .where(eq(archivedSessions.sessionId, sessionId))
      .run();
    const copyId = putCopy(db, { sessionId, kind: "archive", rig: null, path: folder }, nowUtcMs);
    updateCopy(db, copyId, { lastVerifiedUtcMs });
    refreshPath(db, sessionId);
  });
}

const DAMAGE_WORDS: Record<Damage, string> = {
  changed: "has changed in the archive",
  missing: "is missing from the archive",
  unreadable: "cannot be read from the archive",
  "bad-source": "was changed or removed on its rig before it was archived",
};

/** Stays open until someone acknowledges it, also once the file is mended: a disk that did this may do it again. */
export function raiseDamage(work: Work, sessionId: string, found: { path: string; damage: Damage }[]): void {
  const [first] = found;
  if (!first) return;
  const { name, rig } = getEntry(work.db, sessionId);
  const others =
    found.length > 1 ? `, and ${formatCount(found.length - 1, "more file")} of it failed the check` : "";
  const next =
    first.damage === "bad-source"
      ? "Check the rig's disk. The archive keeps what there was, and the rig's files are not freed."
      : sourceOf(work, sessionId)?.present
        ? `It is taken from ${rig} again. Check the archive's disk.`
        : "The catalog knows of no copy on a rig: restore it from the disk's own backup, and check the disk.";
  work.alerts.raise({
    ...{ kind: "loss", level: "fault", cause: "archive-damaged", rig, sessionId },
    title: `An archived file of ${rig} is damaged`,
    message: `${first.path} of ${name} ${DAMAGE_WORDS[first.damage]}${others}. ${next}`,
  });
}
