import { DESCRIPTION_FILE, SESSION_FILE } from "@rigdeck/formats";
import { messageOf, RigdeckError } from "@rigdeck/protocol";
import { archivedFilesOf, findArchived } from "../archive/ledger.ts";
import { type Copy, copiesOf, type FileOfCopy, filesOfCopy, type Sources } from "../catalog/copies.ts";
import type { Descriptions } from "../catalog/descriptions.ts";
import { getEntry, recordingsOf } from "../catalog/entries.ts";
import { type Folder, localFolder, partsOf, type RigFiles } from "./folders.ts";

export interface FetchParts extends Sources {
  rigFiles: RigFiles;
  descriptions: Descriptions;
}

/** A file that can be downloaded. */
export interface Offer extends FileOfCopy {
  /** The folders that hold it and can be reached, best first. */
  holders: Pick<Folder, "read">[];
}

const isRigs = (copy: Copy) => copy.rig !== null;

export const folderOf = ({ rigFiles }: Pick<FetchParts, "rigFiles">, { rig, folder }: Copy) =>
  rig === null ? localFolder(folder) : rigFiles.folderOn(rig, folder);

/** Says what would bring an entry's files back. They are never taken for deleted. */
export function unreachable(sources: Sources, id: string): RigdeckError {
  const reasons = copiesOf(sources, id)
    .filter((copy) => !copy.reachable)
    .map((copy) =>
      copy.present && isRigs(copy)
        ? `${copy.rig} is offline`
        : copy.kind === "archive"
          ? "the archive is not mounted"
          : `${copy.path} was not found on ${copy.rig ?? "the console's computer"}`,
    );
  const message =
    reasons.length > 0
      ? `The files cannot be reached now (${reasons.join("; ")}): try again when a copy is back.`
      : "The catalog knows of no copy of these files: index the folder that holds them.";
  return new RigdeckError("unreachable", message);
}

/** The closed files of each of an entry's recordings. A copy that is known to be damaged is the last resort. */
export function recordingOffers(parts: FetchParts, id: string): Offer[][] {
  const { db } = parts;
  const { kind } = getEntry(db, id);
  const all = copiesOf(parts, id);
  const reachable = all.filter((copy) => copy.reachable);
  if (kind === "recording") {
    // Copies of an old recording may differ in names and length, so they are not mixed.
    const holders = reachable.slice(0, 1).map((copy) => folderOf(parts, copy));
    return all[0] ? filesOfCopy(db, all[0]).map((files) => files.map((file) => ({ ...file, holders }))) : [];
  }
  // The archive may hold all of it, or the first files of a night.
  const archived = findArchived(db, id);
  const held = archivedFilesOf(db, id);
  const isArchived = (copy: Copy) => !isRigs(copy) && copy.folder === archived?.folder;
  const others = reachable.filter((copy) => !isArchived(copy)).map((copy) => folderOf(parts, copy));
  const isAway = all.some((copy) => isArchived(copy) && !copy.reachable);
  const archive = archived && !isAway ? [localFolder(archived.folder)] : [];
  const holdersOf = (path: string) => {
    const file = held.get(path);
    if (!file || file.damage === "missing") return others;
    return file.damage ? [...others, ...archive] : [...archive, ...others];
  };
  return recordingsOf(db, id).map(({ files }) =>
    files.flatMap(({ path, bytes, sha256 }) =>
      sha256 ? { path, bytes, sha256, holders: holdersOf(path) } : [],
    ),
  );
}

function inMemory(path: string, content: Buffer): Offer {
  const read = async (_path: string, start: number, bytes: number) => content.subarray(start, start + bytes);
  return { path, bytes: content.length, sha256: null, holders: [{ read }] };
}

async function sideOffersIn(folder: Folder, id: string): Promise<Offer[]> {
  const files = await folder.sideFiles(id);
  // The others only grow, but this one is replaced while the session runs, and must keep the length that is promised.
  const account: Buffer[] = [];
  for await (const part of partsOf((...range) => folder.read(SESSION_FILE, ...range), {})) account.push(part);
  return files.map((file) =>
    file.path === SESSION_FILE
      ? inMemory(SESSION_FILE, Buffer.concat(account))
      : { ...file, sha256: null, holders: [folder] },
  );
}

/** A session's other files, from the first copy that answers, and its description as it stands. */
async function sideOffers(parts: FetchParts, id: string): Promise<Offer[]> {
  if (getEntry(parts.db, id).kind === "recording") return [];
  const archived = findArchived(parts.db, id);
  const isPartial = (copy: Copy) => copy.folder === archived?.folder && !archived.complete;
  const copies = copiesOf(parts, id).filter((copy) => copy.reachable && !isPartial(copy));
  const folders = copies.map((copy) => folderOf(parts, copy));
  if (archived && !archived.complete) folders.push(localFolder(archived.folder));
  const description = Buffer.from(`${JSON.stringify(parts.descriptions.read(id), null, 2)}\n`);
  let failure: unknown;
  for (const folder of folders) {
    try {
      const found = (await sideOffersIn(folder, id)).filter(({ path }) => path !== DESCRIPTION_FILE);
      return [...found, inMemory(DESCRIPTION_FILE, description)];
    } catch (error) {
      failure ??= error;
    }
  }
  if (copies.length === 0) throw unreachable(parts, id);
  throw new RigdeckError("unreachable", messageOf(failure), { cause: failure });
}

/** All of an entry's files. Fails with `unknown-session` or `unreachable`. */
export async function allOffers(parts: FetchParts, id: string): Promise<Offer[]> {
  const side = await sideOffers(parts, id);
  const closed = recordingOffers(parts, id).flat();
  const paths = new Set(closed.map(({ path }) => path));
  return [...closed, ...side.filter(({ path }) => !paths.has(path))];
}

/** One file, by its path in the list. No other path is ever opened. */
export async function findOffer(parts: FetchParts, id: string, path: string): Promise<Offer> {
  const isIt = (offer: Offer) => offer.path === path;
  const offer = recordingOffers(parts, id).flat().find(isIt) ?? (await sideOffers(parts, id)).find(isIt);
  if (!offer)
    throw new RigdeckError("not-found", "The session has no such file: its page lists those it has.");
  if (offer.holders.length === 0) throw unreachable(parts, id);
  return offer;
}

/** A file's bytes from `start` to before `end`. When a holder fails, the next goes on where that one stopped. */
export function bytesOf({ path, holders, bytes: end }: Offer, range: { start?: number; end?: number } = {}) {
  const left = [...holders];
  async function read(start: number, bytes: number): Promise<Buffer> {
    try {
      const part = await left[0]!.read(path, start, bytes);
      if (part.length === bytes) return part;
      throw new RigdeckError(
        "file-changed",
        `${path} is shorter than the catalog says: look for another copy.`,
      );
    } catch (error) {
      if (left.length === 1) throw error;
      left.shift();
      return read(start, bytes);
    }
  }
  return partsOf(read, { end, ...range });
}
