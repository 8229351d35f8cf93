import type Sqlite from "better-sqlite3";
import type { Database } from "./database.ts";

const statements = new WeakMap<Database, Map<string, Sqlite.Statement>>();

/** A statement that is compiled once, for the few that run for every entry of a large scan. `source` is a constant. */
export function prepared<Row = unknown>(db: Database, source: string): Sqlite.Statement<unknown[], Row> {
  const known = statements.get(db) ?? new Map<string, Sqlite.Statement>();
  statements.set(db, known);
  if (!known.has(source)) known.set(source, db.$client.prepare(source));
  return known.get(source) as Sqlite.Statement<unknown[], Row>;
}
