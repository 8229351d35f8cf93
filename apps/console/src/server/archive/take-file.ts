import { createHash } from "node:crypto";
import { mkdir, open, rename, rm } from "node:fs/promises";
import { dirname, join } from "node:path";
import { fileError } from "@rigdeck/formats";
import { type CopyFile, codeOf, RigdeckError } from "@rigdeck/protocol";
import { type Folder, partsOf } from "../fetch/folders.ts";
import type { ClosedFile } from "./ledger.ts";
import { ifAbsent, needMounted, setAsideFolder, sizeOf } from "./place.ts";
import { readBack } from "./read-back.ts";
import type { Work } from "./work.ts";

/** One session on its way from a rig to its folder in the archive. */
export interface Transfer extends Work {
  sessionId: string;
  source: Folder;
  folder: string;
}

const hashOnDisk = ({ signal }: Work, path: string) => readBack(path, async () => signal.throwIfAborted());

/** Continues `PATH.part` from `start`, and gives the checksum and length of what it added. */
async function receive(
  transfer: Transfer,
  path: string,
  range: { start?: number; end?: number; partBytes?: number },
) {
  const { source, folder, pace, signal } = transfer;
  const partial = join(folder, `${path}.part`);
  const unwritable = (error: unknown) => {
    throw fileError("write", partial, error);
  };
  await needMounted(transfer.place);
  await mkdir(dirname(partial), { recursive: true }).catch(unwritable);
  const file = await open(partial, range.start ? "a" : "w").catch(unwritable);
  try {
    const hash = createHash("sha256");
    let bytes = 0;
    for await (const part of partsOf((start, length) => source.read(path, start, length), range)) {
      await pace.take(part.length, signal);
      await file.writeFile(part).catch(unwritable);
      hash.update(part);
      bytes += part.length;
    }
    await file.datasync().catch(unwritable);
    return { partial, bytes, sha256: hash.digest("hex") };
  } finally {
    await file.close();
  }
}

const notKept = (path: string) =>
  new RigdeckError("write-failed", `${path} reads back other than it was written: check the archive's disk.`);

/** Moves an archived file out of the way of another. */
async function setAside({ folder, place, sessionId, now }: Transfer, path: string): Promise<void> {
  const aside = join(setAsideFolder(place, sessionId), `${path}.${now()}.changed`);
  await mkdir(dirname(aside), { recursive: true });
  await rename(join(folder, path), aside).catch(ifAbsent(undefined));
}

/** Whether the partial file now matches the checksum taken while it was written. If not, the rig's own does not either. */
async function receiveClosed(transfer: Transfer, file: ClosedFile, partial: string): Promise<boolean> {
  const range = { end: file.bytes, partBytes: transfer.pace.partBytes };
  const start = (await sizeOf(partial)) ?? 0;
  if (start > 0) {
    await receive(transfer, file.path, { ...range, start });
    // A power cut can leave rubbish in what came before, and then the file starts over.
    if ((await hashOnDisk(transfer, partial)) === file.sha256) return true;
  }
  const { sha256 } = await receive(transfer, file.path, range);
  if ((await hashOnDisk(transfer, partial)) !== sha256) throw notKept(partial);
  return sha256 === file.sha256;
}

/**
 * Takes a recording's closed file, going on where an earlier try was cut. It gets its name only once it has been read
 * back. False if the rig's file is damaged, and is kept as the best there is, or is gone.
 */
export async function takeClosedFile(transfer: Transfer, file: ClosedFile): Promise<boolean> {
  const { folder, source, sessionId } = transfer;
  const target = join(folder, file.path);
  const partial = `${target}.part`;
  const isThere = (await sizeOf(target)) !== undefined;
  if (isThere && (await hashOnDisk(transfer, target).catch(() => "")) === file.sha256) return true;

  let isSound: boolean;
  try {
    isSound = await receiveClosed(transfer, file, partial);
  } catch (error) {
    if (!(error instanceof RigdeckError) || !["not-found", "outside-folder"].includes(codeOf(error)))
      throw error;
    // Fails in turn if it is the whole folder that has gone, perhaps with its disk.
    await source.sideFiles(sessionId);
    if ((await sizeOf(partial)) === 0) await rm(partial);
    return false;
  }
  if (isThere && !isSound) await rm(partial);
  else {
    if (isThere) await setAside(transfer, file.path);
    await rename(partial, target);
  }
  return isSound;
}

/**
 * Takes one of a session's other files as it is now, which has no checksum until it arrives. If it differs from the
 * `final` one that the archive holds, that is kept too: nothing tells an edit on the rig from damage there.
 */
export async function takeSideFile(
  transfer: Transfer,
  { path }: CopyFile,
  final?: ClosedFile,
): Promise<ClosedFile> {
  // In parts of the full size: `session.json` may be replaced between one and the next.
  const { partial, bytes, sha256 } = await receive(transfer, path, {});
  if ((await hashOnDisk(transfer, partial)) !== sha256) throw notKept(partial);
  if (final && final.sha256 !== sha256) await setAside(transfer, path);
  await rename(partial, join(transfer.folder, path));
  return { path, bytes, sha256 };
}
