import { mkdir, open, readFile, rename, rm } from "node:fs/promises";
import { dirname } from "node:path";
import { setTimeout } from "node:timers/promises";
import { check, codeOf, messageOf, RigdeckError } from "@rigdeck/protocol";
import type { z } from "zod";

async function writeAndSync(path: string, flags: string, text: string, mode?: number): Promise<void> {
  const file = await open(path, flags, mode);
  try {
    await file.writeFile(text);
    await file.datasync();
  } finally {
    await file.close();
  }
}

/** Windows refuses to replace a file while a virus scanner or a backup has it open, which soon passes. */
async function renamePatiently(from: string, to: string): Promise<void> {
  for (let triesLeft = 20; ; triesLeft--) {
    try {
      return await rename(from, to);
    } catch (error) {
      if (process.platform !== "win32" || triesLeft === 0) throw error;
      await setTimeout(100);
    }
  }
}

/** Makes a new or renamed entry survive a power cut. Windows and some network disks cannot, and need not. */
async function syncFolder(folder: string): Promise<void> {
  const handle = await open(folder, "r").catch(() => undefined);
  await handle?.sync().catch(() => {});
  await handle?.close();
}

/** After a crash at any moment, the file holds either the old value or the new one. */
export async function replaceJson(path: string, value: unknown, mode?: number): Promise<void> {
  const temporary = `${path}.tmp`;
  try {
    await writeAndSync(temporary, "w", `${JSON.stringify(value, null, 2)}\n`, mode);
    await renamePatiently(temporary, path);
  } catch (error) {
    await rm(temporary, { force: true }).catch(() => {});
    throw error;
  }
  await syncFolder(dirname(path));
}

export function appendLine(path: string, line: string): Promise<void> {
  return writeAndSync(path, "a", `${line}\n`);
}

/** A file of the agent's own, or undefined if there is none. A damaged one is refused and left untouched. */
export async function readJson<Schema extends z.ZodType>(
  path: string,
  schema: Schema,
): Promise<z.output<Schema> | undefined> {
  try {
    return check(schema, JSON.parse((await readFile(path, "utf8")).replace(/^\uFEFF/, "")));
  } catch (cause) {
    if (codeOf(cause) === "ENOENT") return undefined;
    const advice = "If a newer Rigdeck wrote it, upgrade this one; else restore it or move it away.";
    throw new RigdeckError("bad-store", `${path} cannot be read (${messageOf(cause)}). ${advice}`, { cause });
  }
}

const DISK_CAUSES: Record<string, string> = {
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EACCES: "this user has no permission",
  EPERM: "this user has no permission",
  EROFS: "the disk is read-only",
  ENOENT: "it is not there",
  ENOTDIR: "part of that path is a file",
  EEXIST: "a file has that name",
  EIO: "the disk reports an error",
};

export function unwritable(folder: string, cause: unknown): RigdeckError {
  const reason = DISK_CAUSES[codeOf(cause)] ?? messageOf(cause);
  return new RigdeckError(
    "unwritable",
    `Cannot write to ${folder}: ${reason}. Fix that, or choose another folder.`,
    { cause },
  );
}

/**
 * Makes a folder and its parents. Node's own recursive `mkdir` never returns where a parent exists
 * and yet refuses children with "not there", as /proc does.
 */
export async function makeFolder(folder: string): Promise<void> {
  const make = () =>
    mkdir(folder).catch((error: unknown) => {
      if (codeOf(error) !== "EEXIST") throw error;
    });
  try {
    await make();
  } catch (error) {
    if (codeOf(error) !== "ENOENT" || dirname(folder) === folder) throw error;
    await makeFolder(dirname(folder));
    await make();
  }
}
