import type { ScanProblem } from "@rigdeck/protocol";
import { index, integer, primaryKey, sqliteTable, text, uniqueIndex } from "drizzle-orm/sqlite-core";
import { copies } from "../catalog/tables.ts";

export const folders = sqliteTable("folders", {
  id: integer("id").primaryKey({ autoIncrement: true }),
  /** null: the console's computer. */
  rig: text("rig"),
  path: text("path").notNull(),
  watched: integer("watched", { mode: "boolean" }).notNull(),
  /** Of the last scan that went through. */
  scannedUtcMs: integer("scanned_utc_ms"),
  triedUtcMs: integer("tried_utc_ms"),
  files: integer("files").notNull().default(0),
  filesRead: integer("files_read").notNull().default(0),
  added: integer("added").notNull().default(0),
  /** Why the last try failed. */
  failure: text("failure", { mode: "json" }).$type<{ code: string; message: string }>(),
});

/** The sets of files that a folder held when last scanned. One whose stamp comes up again is not read again. */
export const fileSets = sqliteTable(
  "file_sets",
  {
    id: integer("id").primaryKey(),
    folderId: integer("folder_id")
      .notNull()
      .references(() => folders.id, { onDelete: "cascade" }),
    stamp: text("stamp").notNull(),
    problems: text("problems", { mode: "json" }).$type<ScanProblem[]>().notNull(),
  },
  (table) => [uniqueIndex("file_sets_by_stamp").on(table.folderId, table.stamp)],
);

/** A copy may be in several sets, where one indexed folder lies inside another. */
export const setCopies = sqliteTable(
  "set_copies",
  {
    setId: integer("set_id")
      .notNull()
      .references(() => fileSets.id, { onDelete: "cascade" }),
    copyId: integer("copy_id")
      .notNull()
      .references(() => copies.id, { onDelete: "cascade" }),
  },
  (table) => [
    primaryKey({ columns: [table.setId, table.copyId] }),
    index("set_copies_by_copy").on(table.copyId),
  ],
);
