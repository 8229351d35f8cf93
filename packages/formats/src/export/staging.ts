import type { BigIntStats } from "node:fs";
import { lstat, mkdir, mkdtemp, readdir, realpath, rename, rm, rmdir, stat } from "node:fs/promises";
import { dirname, join, relative, resolve } from "node:path";
import { FormatError, fileError } from "../format-error.ts";

export interface Target {
  /** The folder that the files end up in. It is made if it is missing. */
  folder: string;
  /** The names of the files; without them the whole folder is the export's. */
  names?: readonly string[];
  force: boolean;
  /** Files that must not be replaced and folders that must not be written into, whatever `force` says. */
  sources: readonly string[];
  signal?: AbortSignal;
}

/**
 * Lets `write` fill a hidden folder, and moves the files to their places only when it has succeeded. After a
 * failure nothing is left, and what `force` would have replaced is still there. Gives the files' paths.
 */
export async function writeStaged(
  target: Target,
  write: (folder: string) => Promise<void>,
): Promise<string[]> {
  const folder = resolve(target.folder);
  let firstMade: string | undefined;
  let staging: string | undefined;
  try {
    await checkPlaces(target, target.names ?? []);
    if (!target.names && !target.force && (await namesIn(folder)).length > 0) {
      throw new FormatError("exists", `${folder} is not empty; choose another folder, or add --force.`);
    }
    firstMade = await mkdir(folder, { recursive: true });
    staging = await mkdtemp(join(folder, ".rigdeck-export-"));
    await write(staging);
    target.signal?.throwIfAborted();
    const names = await filesUnder(staging);
    await checkPlaces(target, names);
    if (!target.names) await checkNothingMixesIn(folder, names);
    await moveIntoPlace(staging, folder, names);
    return names.map((name) => join(folder, name));
  } catch (error) {
    throw explain(error, target);
  } finally {
    if (staging) await rm(staging, { recursive: true, force: true, maxRetries: 3 });
    if (firstMade) await removeWhileEmpty(folder, firstMade);
  }
}

const statIfThere = (path: string) => stat(path, { bigint: true }).catch(() => undefined);
const identity = ({ dev, ino }: BigIntStats) => `${dev}:${ino}`;

/** Compares files and not names, so that links and another letter case do not hide the source. */
async function checkPlaces({ folder, force, sources }: Target, names: readonly string[]): Promise<void> {
  const found = await Promise.all(sources.map(statIfThere));
  const sourceIds = new Set(found.flatMap((stats) => (stats ? identity(stats) : [])));
  const paths = names.map((name) => resolve(folder, name));
  for (const path of [resolve(folder), ...paths]) {
    for (const place of await existingPlaces(path)) {
      if (!sourceIds.has(identity(place))) continue;
      const message = `${path} belongs to the recording that is being exported; choose a place outside it.`;
      throw new FormatError("into-source", message);
    }
  }
  if ((await statIfThere(folder))?.isDirectory() === false) {
    throw new FormatError("exists", `${folder} is a file, where a folder is needed; choose another name.`);
  }
  for (const path of paths) {
    const there = await lstat(path).catch(() => undefined);
    if (there && !there.isFile()) {
      throw new FormatError("exists", `${path} exists and is not a plain file; name a file to write.`);
    }
    if (there && !force)
      throw new FormatError("exists", `${path} exists; choose another name, or add --force.`);
  }
}

/** What exists of a path and of the folders that really hold it. */
async function existingPlaces(path: string): Promise<BigIntStats[]> {
  const real = await realpath(path).catch(() => path);
  const here = await statIfThere(real);
  const above = dirname(real) === real ? [] : await existingPlaces(dirname(real));
  return here ? [here, ...above] : above;
}

/** Readers take all data files in a folder for one recording, and `force` deletes none that it does not replace. */
async function checkNothingMixesIn(folder: string, names: readonly string[]): Promise<void> {
  const fresh = new Set(names);
  const isIntanFile = (name: string) => name.endsWith(".rhd");
  for (const inner of new Set(names.filter(isIntanFile).map(dirname))) {
    const others = (await namesIn(join(folder, inner))).map((name) => join(inner, name));
    const stray = others.find((name) => /\.(rh[ds]|dat)$/i.test(name) && !fresh.has(name));
    if (!stray) continue;
    const message = `${join(folder, stray)} would be taken for a part of this export; move it away, or choose another folder.`;
    throw new FormatError("exists", message);
  }
}

/** Sets each older file aside first, so that a move that fails halfway can be undone. */
async function moveIntoPlace(staging: string, folder: string, names: readonly string[]): Promise<void> {
  const moves: [from: string, to: string][] = [];
  const move = async (from: string, to: string) => {
    await rename(from, to);
    moves.unshift([from, to]);
  };
  try {
    for (const name of names) {
      const path = join(folder, name);
      await mkdir(dirname(path), { recursive: true });
      if (await statIfThere(path)) await move(path, join(staging, `${name}.replaced`));
      await move(join(staging, name), path);
    }
  } catch (error) {
    for (const [from, to] of moves) await rename(to, from);
    throw error;
  }
}

const namesIn = (folder: string) => readdir(folder).catch(() => []);

async function filesUnder(folder: string): Promise<string[]> {
  const entries = await readdir(folder, { recursive: true, withFileTypes: true });
  const files = entries.filter((entry) => entry.isFile());
  return files.map((file) => relative(folder, join(file.parentPath, file.name))).sort();
}

async function removeWhileEmpty(folder: string, last: string): Promise<void> {
  const removed = await rmdir(folder).then(
    () => true,
    () => false,
  );
  if (removed && folder !== last) await removeWhileEmpty(dirname(folder), last);
}

function explain(cause: unknown, { folder, names = [], signal }: Target): unknown {
  if (signal?.aborted) return new FormatError("cancelled", "The export was cancelled; nothing was written.");
  const isFromDisk = cause instanceof Error && "syscall" in cause;
  return isFromDisk ? fileError("write", join(folder, names[0] ?? ""), cause) : cause;
}
