import { join, resolve } from "node:path";
import { onTestFinished } from "vitest";
import { scratchFolder } from "../../../../../../test/support/scratch.ts";
import { openDatabase } from "../database.ts";

/** A migrated catalog on disk that lasts for the calling test. */
export function scratchDatabase() {
  const migrations = resolve(import.meta.dirname, "../../../../migrations");
  const db = openDatabase(join(scratchFolder(), "catalog.sqlite"), migrations);
  db.$client.pragma("synchronous = OFF");
  onTestFinished(() => void db.$client.close());
  return db;
}
