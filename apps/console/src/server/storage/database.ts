import { closeSync, openSync } from "node:fs";
import { messageOf, RigdeckError } from "@rigdeck/protocol";
import Sqlite from "better-sqlite3";
import { drizzle } from "drizzle-orm/better-sqlite3";
import { migrate } from "drizzle-orm/better-sqlite3/migrator";

export type Database = ReturnType<typeof connect>;

function connect(path: string) {
  // SQLite gives its journal the permissions of the file, so creating that first keeps both private.
  closeSync(openSync(path, "a", 0o600));
  const sqlite = new Sqlite(path);
  sqlite.pragma("journal_mode = WAL");
  // The broker forgets an event once it is committed here, so a commit must outlast a power cut.
  sqlite.pragma("synchronous = FULL");
  sqlite.pragma("foreign_keys = ON");
  return drizzle(sqlite);
}

/** Opens or creates the catalog and brings it up to date. Fails with `bad-catalog`. */
export function openDatabase(path: string, migrationsFolder: string): Database {
  try {
    const db = connect(path);
    try {
      migrate(db, { migrationsFolder });
    } catch {
      // `token create` and a starting console may both have found the same migration pending.
      migrate(db, { migrationsFolder });
    }
    return db;
  } catch (cause) {
    const message = `The catalog ${path} cannot be opened (${messageOf(cause)}): check its disk and permissions, or restore it from a backup.`;
    throw new RigdeckError("bad-catalog", message, { cause });
  }
}
