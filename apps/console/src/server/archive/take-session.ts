import { CHECKSUMS_FILE, DESCRIPTION_FILE, EVENTS_FILE, readSession, SESSION_FILE } from "@rigdeck/formats";
import { type CopyFile, codeOf, RigdeckError } from "@rigdeck/protocol";
import { refreshPath, updateCopy } from "../catalog/copies.ts";
import { findEntry, getEntry } from "../catalog/entries.ts";
import {
  archivedFilesOf,
  closedFilesOf,
  findArchived,
  lackingFiles,
  needsTaking,
  noteComplete,
  noteFile,
  raiseDamage,
  sourceOf,
} from "./ledger.ts";
import { claimFolder, needMounted } from "./place.ts";
import { markUnsaved } from "./saved-descriptions.ts";
import { archivedSessions } from "./tables.ts";
import { type Transfer, takeClosedFile, takeSideFile } from "./take-file.ts";
import type { Work } from "./work.ts";

/** After this long, a session lets the others have a turn. */
const TURN_MS = 60_000;

/** These go first and anew with each turn, so that the archive's folder describes itself even if the rig dies tonight. */
const ACCOUNT = new Set([SESSION_FILE, EVENTS_FILE, CHECKSUMS_FILE]);

type Source = NonNullable<ReturnType<typeof sourceOf>>;

/** The session's side files on its rig, less those whose names the archive needs for itself. */
export async function sideFilesOf({ db, source, sessionId }: Omit<Transfer, "folder">): Promise<CopyFile[]> {
  const taken = new Set([DESCRIPTION_FILE, ...closedFilesOf(db, sessionId).map(({ path }) => path)]);
  return (await source.sideFiles(sessionId)).filter(({ path }) => !taken.has(path) && !path.startsWith("."));
}

export async function takeSideFiles(transfer: Transfer, files: CopyFile[]): Promise<void> {
  const { db, sessionId } = transfer;
  const finals = findArchived(db, sessionId)?.complete ? archivedFilesOf(db, sessionId) : undefined;
  for (const file of files)
    noteFile(transfer, sessionId, await takeSideFile(transfer, file, finals?.get(file.path)), null);
}

async function folderFor(work: Work, sessionId: string, rig: string): Promise<string> {
  const known = findArchived(work.db, sessionId);
  if (known) return known.folder;
  const folder = await claimFolder(work.place, {
    id: sessionId,
    rig,
    name: getEntry(work.db, sessionId).name,
  });
  work.signal.throwIfAborted();
  work.db
    .insert(archivedSessions)
    .values({ sessionId, folder, scrubbedUtcMs: work.now() })
    .onConflictDoNothing()
    .run();
  markUnsaved(work.db, [sessionId]);
  return folder;
}

/** The copy stays listed as unreachable, and is looked for again when its rig next starts. */
function noteSourceGone(work: Work, { id, sessionId, rig, path, present }: Source): void {
  if (!present) return;
  updateCopy(work.db, id, { present: false });
  refreshPath(work.db, sessionId);
  work.alerts.raise({
    ...{ kind: "loss", level: "warning", cause: "archive-source-gone", rig, sessionId },
    title: `A session of ${rig} cannot be archived`,
    message: `${path} is no longer on ${rig}. Connect its disk and restart the agent; or, if it was moved, index its new place.`,
  });
}

/** Takes what the archive lacks of a session, for one turn. Gives whether anything is left for another. */
export async function takeSession(work: Work, sessionId: string): Promise<boolean> {
  const { db, rigFiles } = work;
  const entry = findEntry(db, sessionId);
  const copy = sourceOf(work, sessionId);
  if (entry?.kind !== "session" || !copy) return false;
  // Unlike the status, this is set only by the last event, when all files are known.
  const hasEnded = entry.endedAt !== null;
  const held = archivedFilesOf(db, sessionId);
  const lacking = lackingFiles(db, sessionId, held);
  const wasComplete =
    findArchived(db, sessionId)?.complete && lacking.every(({ path }) => held.get(path)?.damage);
  const isOwed = (hasEnded && !wasComplete) || [...held.values()].some(needsTaking);
  if (lacking.length === 0 && !isOwed) return false;

  const untilMs = performance.now() + TURN_MS;
  const source = rigFiles.folderOn(copy.rig, copy.folder, 0);
  const side = await sideFilesOf({ ...work, sessionId, source }).catch((error: unknown) => {
    if (!(error instanceof RigdeckError) || codeOf(error) !== "not-found") throw error;
  });
  await needMounted(work.place);
  work.signal.throwIfAborted();
  if (!side) {
    noteSourceGone(work, copy);
    return false;
  }
  if (!copy.present) updateCopy(db, copy.id, { present: true, lastSeenUtcMs: work.now() });
  const transfer = { ...work, sessionId, source, folder: await folderFor(work, sessionId, copy.rig) };
  const isStale = ({ path, bytes }: CopyFile) =>
    needsTaking(held.get(path)) ||
    (!wasComplete && (path === SESSION_FILE || bytes !== held.get(path)?.bytes));
  const stale = side.filter(isStale);

  await takeSideFiles(
    transfer,
    stale.filter(({ path }) => ACCOUNT.has(path)),
  );
  for (const [index, file] of lacking.entries()) {
    if (index > 0 && performance.now() > untilMs) return true;
    const damage = (await takeClosedFile(transfer, file)) ? null : "bad-source";
    noteFile(work, sessionId, file, damage);
    if (damage) raiseDamage(work, sessionId, [{ path: file.path, damage }]);
  }
  if (!hasEnded) return false;
  await takeSideFiles(
    transfer,
    stale.filter(({ path }) => !ACCOUNT.has(path)),
  );
  // A disk that filled up leaves the folder behind the catalog, until the rig has mended it.
  if ((await readSession(transfer.folder))?.status === "recording")
    throw new RigdeckError("not-closed", `${copy.rig} has yet to close ${copy.path}: make room on its disk.`);
  work.signal.throwIfAborted();
  noteComplete(db, sessionId, work.now());
  return false;
}
