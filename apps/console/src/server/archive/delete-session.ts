import { rm } from "node:fs/promises";
import { join } from "node:path";
import { fileError } from "@rigdeck/formats";
import { codeOf, RigdeckError } from "@rigdeck/protocol";
import { eq } from "drizzle-orm";
import { type Copy, copiesOf } from "../catalog/copies.ts";
import { getEntry } from "../catalog/entries.ts";
import { events, sessions } from "../catalog/tables.ts";
import { withinDeadline } from "../fetch/folders.ts";
import { type FetchParts, folderOf } from "../fetch/offers.ts";
import type { Commander } from "../rigs/commander.ts";
import type { Archive } from "./archive.ts";
import { closedFilesOf, findArchived } from "./ledger.ts";
import { needMounted, ownerOf, setAsideFolder } from "./place.ts";
import { removeFromRig } from "./retention.ts";
import { loosePath } from "./saved-descriptions.ts";
import type { Place } from "./settings.ts";

interface Parts extends FetchParts {
  commander: Pick<Commander, "send">;
  archive: Pick<Archive, "settings" | "locks" | "archivist">;
  overviewsFolder: string;
}

interface Request {
  id: string;
  /** Goes ahead although a rig is off or the archive away, and leaves the files there. */
  leaveUnreachable: boolean;
  by: string;
}

const whereIs = ({ rig, path }: Copy) => (rig ? `${path} on ${rig}` : path);

/** False if the rig has no such folder. */
async function deleteOnRig(parts: Parts, copy: Copy & { rig: string }, by: string): Promise<boolean> {
  try {
    const side = await folderOf(parts, copy).sideFiles(copy.sessionId);
    const files = [...closedFilesOf(parts.db, copy.sessionId), ...side].map(({ path }) => ({ path }));
    await removeFromRig(parts, copy, files, by);
    return true;
  } catch (error) {
    if (codeOf(error) === "not-found") return false;
    throw error;
  }
}

/** False if the folder is not the one that the archive made for this session. */
async function deleteInArchive(place: Place, id: string, folder: string | undefined): Promise<boolean> {
  const isOwn = folder !== undefined && (await ownerOf(folder)) === id;
  for (const path of [...(isOwn ? [folder] : []), setAsideFolder(place, id), loosePath(place, id)]) {
    await rm(path, { recursive: true, force: true }).catch((error: unknown) => {
      throw fileError("write", path, error);
    });
  }
  return isOwn;
}

async function deleteEverywhere(parts: Parts, { id, leaveUnreachable, by }: Request) {
  const { db, fleet, archive } = parts;
  const { place } = archive.settings;
  const copies = copiesOf(parts, id);
  const archived = findArchived(db, id)?.folder;
  const isOnline = ({ rig }: Copy) => rig !== null && fleet.find(rig)?.online === true;
  const isMounted =
    place &&
    (await withinDeadline(place.folder, needMounted(place)).then(
      () => true,
      () => false,
    ));
  const away = [
    ...copies
      .filter((copy) => copy.kind === "original" && !isOnline(copy))
      .map(({ rig }) => `${rig} is offline`),
    ...(archived && !isMounted ? ["the archive is not mounted"] : []),
  ];
  if (away.length > 0 && !leaveUnreachable) {
    const message = `Nothing was deleted, because ${away.join(" and ")}: try again later, or choose to leave those files.`;
    throw new RigdeckError("unreachable", message);
  }

  const outcome = { deleted: [] as string[], left: [] as string[] };
  for (const copy of copies.filter(({ rig, folder }) => rig !== null || folder !== archived)) {
    const { kind, rig } = copy;
    const isGone =
      kind === "original" && rig && isOnline(copy) && (await deleteOnRig(parts, { ...copy, rig }, by));
    outcome[isGone ? "deleted" : "left"].push(whereIs(copy));
  }
  const isGone = place && isMounted && (await deleteInArchive(place, id, archived));
  if (archived) outcome[isGone ? "deleted" : "left"].push(archived);
  db.transaction(() => {
    db.delete(events).where(eq(events.sessionId, id)).run();
    db.delete(sessions).where(eq(sessions.id, id)).run();
  });
  archive.archivist?.backlog.remove(id);
  // One that Windows holds open costs only space, and is no reason to call the deletion failed.
  await rm(join(parts.overviewsFolder, id), { recursive: true, force: true }).catch(() => {});
  return outcome;
}

/**
 * Deletes an entry, with the copies that Rigdeck itself made: the original on its rig, and the archive's.
 * Indexed files are the lab's own, and stay. Fails with `still-recording` or `unreachable` before it touches anything.
 */
export async function deleteSession(
  parts: Parts,
  request: Request,
): Promise<{ deleted: string[]; left: string[] }> {
  const { status, rig } = getEntry(parts.db, request.id);
  const state = rig === null ? undefined : parts.fleet.find(rig);
  // A session whose rig is gone for good stays `recording`, and must not be impossible to delete.
  if (status === "recording" && (state?.online || !request.leaveUnreachable))
    throw new RigdeckError("still-recording", "This session has not ended: stop it first.");
  const { locks } = parts.archive;
  locks.interrupt(request.id);
  return locks.hold(request.id, () => deleteEverywhere(parts, request));
}
