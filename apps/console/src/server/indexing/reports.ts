import type { ScanProblem } from "@rigdeck/protocol";
import { sql } from "drizzle-orm";
import type { Database } from "../storage/database.ts";
import { entriesIn } from "./folder-copies.ts";
import type { Indexer } from "./indexer.ts";
import { fileSets, folders } from "./tables.ts";

interface Sources {
  db: Database;
  indexer: Indexer;
}

const problemsIn = (id: number) =>
  sql`from ${fileSets}, json_each(problems) where folder_id = ${id} and problems != '[]'`;

/** A folder with the state of its scan and what it holds. Counts wait for the end of a scan. */
export function folderReport({ db, indexer }: Sources, id: number) {
  const folder = { ...indexer.get(id), progress: indexer.progressOf(id) };
  if (folder.progress) return { ...folder, entries: null, problems: null };
  return {
    ...folder,
    entries: entriesIn(db, id),
    problems: db.get<{ count: number }>(sql`select count(*) as count ${problemsIn(id)}`).count,
  };
}

export type FolderReport = ReturnType<typeof folderReport>;

export function listFolders(sources: Sources): FolderReport[] {
  const rows = sources.db.select({ id: folders.id }).from(folders).orderBy(folders.rig, folders.path).all();
  return rows.map(({ id }) => folderReport(sources, id));
}

/** What could not be read, by path. */
export function problemsOf(db: Database, id: number, limit: number): ScanProblem[] {
  return db.all<ScanProblem>(
    sql`select value ->> 'path' as path, value ->> 'code' as code, value ->> 'message' as message
      ${problemsIn(id)} order by 1 limit ${limit}`,
  );
}
