import { closeSync, existsSync, openSync, renameSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { messageOf, RigdeckError } from "@rigdeck/protocol";
import Sqlite from "better-sqlite3";
import { drizzle } from "drizzle-orm/better-sqlite3";
import { migrate } from "drizzle-orm/better-sqlite3/migrator";
import { readMigrationFiles } from "drizzle-orm/migrator";
import { newBackupPath } from "../backups/backup-files.ts";

export type Database = ReturnType<typeof connect>;

function connect(path: string) {
  // SQLite gives its journal the permissions of the file, so creating that first keeps both private.
  // Closing any descriptor of a file drops the process's locks on it, so one that is there is left alone.
  if (!existsSync(path)) closeSync(openSync(path, "a", 0o600));
  const sqlite = new Sqlite(path);
  sqlite.pragma("journal_mode = WAL");
  // The broker forgets an event once it is committed here, so a commit must outlast a power cut.
  sqlite.pragma("synchronous = FULL");
  sqlite.pragma("foreign_keys = ON");
  // In KiB, and taken only as needed: enough for all that searches read in 100,000 sessions.
  sqlite.pragma("cache_size = -96000");
  return drizzle(sqlite);
}

/** How a catalog's tables stand to the migrations that this Rigdeck has. */
export function ageOf(sqlite: Sqlite.Database, migrationsFolder: string) {
  const hasRecord = sqlite.prepare("select 1 from sqlite_schema where name = '__drizzle_migrations'").get();
  const applied =
    hasRecord && sqlite.prepare("select max(created_at) from __drizzle_migrations").pluck().get();
  if (!applied) return "empty";
  const newest = Math.max(
    ...readMigrationFiles({ migrationsFolder }).map(({ folderMillis }) => folderMillis),
  );
  return Number(applied) === newest ? "current" : Number(applied) < newest ? "older" : "newer";
}

export const tooNew = (path: string) =>
  new RigdeckError(
    "newer-catalog",
    `${path} is from a newer Rigdeck, and was left untouched: upgrade this one, or restore the backup that was made before the upgrade.`,
  );

/** Only reads the catalog. Fails if it is too new, or if it is to be migrated and cannot be backed up first. */
function prepareToMigrate(path: string, migrationsFolder: string): void {
  const sqlite = new Sqlite(path, { readonly: true });
  try {
    const age = ageOf(sqlite, migrationsFolder);
    if (age === "newer") throw tooNew(path);
    if (age !== "older") return;
    const backup = newBackupPath(dirname(path), "before-upgrade");
    writeFileSync(`${backup}.part`, "", { mode: 0o600 });
    sqlite.prepare("vacuum into ?").run(`${backup}.part`);
    renameSync(`${backup}.part`, backup);
  } finally {
    sqlite.close();
  }
}

/** Opens or creates the catalog and brings it up to date. Fails with `newer-catalog` or `bad-catalog`. */
export function openDatabase(path: string, migrationsFolder: string): Database {
  try {
    if (existsSync(path)) prepareToMigrate(path, migrationsFolder);
    const db = connect(path);
    try {
      migrate(db, { migrationsFolder });
    } catch {
      // `token create` and a starting console may both have found the same migration pending.
      migrate(db, { migrationsFolder });
    }
    return db;
  } catch (cause) {
    if (cause instanceof RigdeckError) throw cause;
    const message = `The catalog ${path} cannot be opened (${messageOf(cause)}): check its disk and permissions, or bring back a backup with "rigdeck restore".`;
    throw new RigdeckError("bad-catalog", message, { cause });
  }
}
