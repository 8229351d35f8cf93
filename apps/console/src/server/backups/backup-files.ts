import { mkdirSync, readdirSync, statSync } from "node:fs";
import { chmod, copyFile, mkdir, open, readdir, rename, rm, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { fileError } from "@rigdeck/formats";
import { codeOf } from "@rigdeck/protocol";
import Sqlite from "better-sqlite3";

const DAILY_KEPT = 14;
const NAME = /^([a-z-]+)-(\d{4}-\d\d-\d\dT\d\d)(\d\d)(\d\d\.\d{3}Z)\.sqlite$/;

/** Only the daily ones are ever removed. */
export type Occasion = "daily" | "asked" | "before-upgrade" | "before-restore";

export const backupsIn = (dataFolder: string) => join(dataFolder, "backups");

export function newBackupPath(dataFolder: string, occasion: Occasion, nowUtcMs = Date.now()): string {
  mkdirSync(backupsIn(dataFolder), { recursive: true, mode: 0o700 });
  const stamp = new Date(nowUtcMs).toISOString().replaceAll(":", "");
  return join(backupsIn(dataFolder), `${occasion}-${stamp}.sqlite`);
}

/** Newest first. */
function parseNames(names: string[]) {
  return names
    .flatMap((name) => {
      const [, occasion, ...time] = NAME.exec(name) ?? [];
      return occasion ? { name, occasion: occasion as Occasion, utcMs: Date.parse(time.join(":")) } : [];
    })
    .sort((a, b) => b.utcMs - a.utcMs);
}

export function listBackups(dataFolder: string) {
  const folder = backupsIn(dataFolder);
  try {
    return parseNames(readdirSync(folder)).map((backup) => {
      const path = join(folder, backup.name);
      return { ...backup, path, bytes: statSync(path, { throwIfNoEntry: false })?.size ?? 0 };
    });
  } catch (error) {
    if (["ENOENT", "ENOTDIR"].includes(codeOf(error))) return [];
    throw fileError("read", folder, error);
  }
}

export async function pruneDaily(folder: string): Promise<void> {
  const daily = parseNames(await readdir(folder)).filter(({ occasion }) => occasion === "daily");
  for (const { name } of daily.slice(DAILY_KEPT)) await rm(join(folder, name), { force: true });
}

/** `fill` writes a file that is readable by its owner alone, and gets its name only when it is whole and on disk. */
async function writeWhole(path: string, fill: (partial: string) => Promise<unknown>): Promise<void> {
  const partial = `${path}.part`;
  try {
    await mkdir(dirname(path), { recursive: true });
    await writeFile(partial, "", { mode: 0o600 });
    await fill(partial);
    await chmod(partial, 0o600).catch(() => {}); // Some network disks know no modes.
    const file = await open(partial, "r+");
    await file.sync().finally(() => file.close());
    await rename(partial, path);
  } catch (error) {
    await rm(partial, { force: true }).catch(() => {});
    throw fileError("write", path, error);
  }
}

/** Copies a catalog that is in use, a few pages at a time, into one file that needs no other beside it. */
export function writeBackup(catalog: Sqlite.Database, path: string): Promise<void> {
  return writeWhole(path, async (partial) => {
    // The copy starts over whenever another process writes, so from outside the console it is made in one step.
    await catalog.backup(partial, catalog.readonly ? { progress: () => 2 ** 31 - 1 } : undefined);
    const copy = new Sqlite(partial);
    copy.pragma("journal_mode = DELETE");
    copy.close();
  });
}

/** Puts the newest backup on another disk too, unless it is there. `before` may refuse. */
export async function copyNewestBackup(dataFolder: string, folder: string, before: () => Promise<void>) {
  const newest = listBackups(dataFolder).find(({ occasion }) => occasion === "daily" || occasion === "asked");
  if (!newest || (await readdir(folder).catch((): string[] => [])).includes(newest.name)) return;
  await before();
  await writeWhole(join(folder, newest.name), (partial) => copyFile(newest.path, partial));
  await pruneDaily(folder);
}
