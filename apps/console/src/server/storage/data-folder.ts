import { accessSync, constants, mkdirSync, renameSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { codeOf, RigdeckError } from "@rigdeck/protocol";
import Sqlite from "better-sqlite3";

export const CATALOG_FILE = "catalog.sqlite";

/** Creates the folder if need be and gives its absolute path. Fails with `folder-not-writable`. */
export function prepareDataFolder(path: string): string {
  const folder = resolve(path);
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    accessSync(folder, constants.W_OK);
    return folder;
  } catch (cause) {
    const reason = ["EEXIST", "ENOTDIR"].includes(codeOf(cause)) ? "a file is in the way" : codeOf(cause);
    const message = `The folder ${folder} cannot be written (${reason}): choose another with --data.`;
    throw new RigdeckError("folder-not-writable", message, { cause });
  }
}

/**
 * Keeps other consoles out of the folder until the returned function is called. The lock is SQLite's,
 * which the system lifts however the process ends, so none is ever stale. Fails with `folder-in-use`.
 */
export function lockDataFolder(folder: string): () => void {
  const lock = new Sqlite(join(folder, "console.lock"), { timeout: 1000 });
  try {
    lock.exec("PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE");
    return () => lock.close();
  } catch (cause) {
    lock.close();
    if (codeOf(cause) !== "SQLITE_BUSY") throw cause;
    const message = `Another console is running on ${folder}: stop it, or choose another folder with --data.`;
    throw new RigdeckError("folder-in-use", message, { cause });
  }
}

/** Replaces a small file in one step, readable by its owner alone. */
export function writePrivateFile(path: string, text: string): void {
  writeFileSync(`${path}.new`, text, { mode: 0o600, flush: true });
  renameSync(`${path}.new`, path);
}
