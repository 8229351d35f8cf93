import { existsSync, renameSync, rmSync, statSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { messageOf, RigdeckError } from "@rigdeck/protocol";
import Sqlite from "better-sqlite3";
import { CATALOG_FILE, lockDataFolder, prepareDataFolder } from "../storage/data-folder.ts";
import { ageOf, tooNew } from "../storage/database.ts";
import { newBackupPath, writeBackup } from "./backup-files.ts";

interface Folders {
  dataFolder: string;
  assetsFolder: string;
}

const openToRead = (path: string) => new Sqlite(path, { readonly: true, fileMustExist: true });

/** Why SQLite finds the file unsound, if it does. */
function flawOf(catalog: Sqlite.Database): string | undefined {
  try {
    const verdict = String(catalog.pragma("integrity_check(1)", { simple: true }));
    return verdict === "ok" ? undefined : verdict.replace(/\s+/g, " ");
  } catch (error) {
    return messageOf(error);
  }
}

/** Backs up a data folder's catalog, whether or not its console runs. `out` is a new file, or a folder for one. */
export async function backUpCatalog(
  dataFolder: string,
  out?: string,
): Promise<{ path: string; bytes: number }> {
  const source = resolve(dataFolder, CATALOG_FILE);
  if (!existsSync(source))
    throw new RigdeckError(
      "not-found",
      `${resolve(dataFolder)} holds no catalog: give the console's folder with --data.`,
    );
  const named = newBackupPath(resolve(dataFolder), "asked");
  const isFolder =
    out !== undefined && (/[\\/]$/.test(out) || statSync(out, { throwIfNoEntry: false })?.isDirectory());
  const path = out === undefined ? named : isFolder ? resolve(out, basename(named)) : resolve(out);
  if (existsSync(path))
    throw new RigdeckError("exists", `${path} is already there: choose another name with --out.`);
  const catalog = openToRead(source);
  try {
    const flaw = flawOf(catalog);
    if (flaw)
      throw new RigdeckError("bad-catalog", `${source} is damaged (${flaw}): restore an earlier backup.`);
    await writeBackup(catalog, path);
  } finally {
    catalog.close();
  }
  return { path, bytes: statSync(path).size };
}

function openBackup(path: string, migrationsFolder: string): Sqlite.Database {
  if (!statSync(path, { throwIfNoEntry: false })?.isFile())
    throw new RigdeckError("not-found", `There is no file ${path}: name one from the backups folder.`);
  const backup = openToRead(path);
  try {
    const flaw = flawOf(backup);
    const age = flaw ? "empty" : ageOf(backup, migrationsFolder);
    if (age === "newer") throw tooNew(path);
    if (age !== "empty") return backup;
    const message = `${path} is not a sound Rigdeck catalog (${flaw ?? "it has none of its tables"}), so nothing was changed: choose another backup.`;
    throw new RigdeckError("bad-catalog", message);
  } catch (error) {
    backup.close();
    throw error;
  }
}

/** Moves the catalog away as it is, damaged or not, together with the journal that holds its newest commits. */
function setAside(catalog: string, dataFolder: string): string | null {
  const aside = existsSync(catalog) ? newBackupPath(dataFolder, "before-restore") : null;
  if (aside) renameSync(catalog, aside);
  if (aside && existsSync(`${catalog}-wal`)) renameSync(`${catalog}-wal`, `${aside}-wal`);
  // A journal that outlived its catalog would be played into the restored one.
  for (const ending of ["-wal", "-shm"]) rmSync(catalog + ending, { force: true });
  return aside;
}

/** Puts a backup in the catalog's place. The console must be stopped. `former` is where the replaced one is kept. */
export async function restoreCatalog(folders: Folders, backupPath: string) {
  const backup = openBackup(resolve(backupPath), join(folders.assetsFolder, "migrations"));
  let unlock: (() => void) | undefined;
  try {
    const dataFolder = prepareDataFolder(folders.dataFolder);
    unlock = lockDataFolder(dataFolder);
    const catalog = join(dataFolder, CATALOG_FILE);
    const sessions = backup.prepare("select count(*) from sessions").pluck().get() as number;
    await writeBackup(backup, `${catalog}.restored`);
    backup.close();
    const former = setAside(catalog, dataFolder);
    renameSync(`${catalog}.restored`, catalog);
    return { sessions, former };
  } finally {
    backup.close();
    unlock?.();
  }
}
