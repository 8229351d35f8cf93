import { index, integer, primaryKey, sqliteTable, text } from "drizzle-orm/sqlite-core";
import { sessions } from "../catalog/tables.ts";

/** The sessions that have a folder in the archive. Only a complete one also counts among the session's `copies`. */
export const archivedSessions = sqliteTable(
  "archived_sessions",
  {
    sessionId: text("session_id")
      .primaryKey()
      .references(() => sessions.id, { onDelete: "cascade" }),
    folder: text("folder").notNull(),
    /** The session has ended, and all of its files have been taken. */
    complete: integer("complete", { mode: "boolean" }).notNull().default(false),
    /** When its files were last read back, whatever came of that. 0: as soon as possible. */
    scrubbedUtcMs: integer("scrubbed_utc_ms").notNull(),
  },
  (table) => [index("archived_by_scrub").on(table.scrubbedUtcMs)],
);

/**
 * `changed`, `missing` and `unreadable` have befallen the archive's file, and the rig's can mend it.
 * With `bad-source`, the rig's own file was absent or did not match its checksum.
 */
export type Damage = "changed" | "missing" | "unreadable" | "bad-source";

export const archivedFiles = sqliteTable(
  "archived_files",
  {
    sessionId: text("session_id")
      .notNull()
      .references(() => archivedSessions.sessionId, { onDelete: "cascade" }),
    path: text("path").notNull(),
    bytes: integer("bytes").notNull(),
    /** Of a recording's file, as taken while it was written; of a side file, as it arrived. */
    sha256: text("sha256").notNull(),
    /** When it last matched. null: never, as far as this catalog knows. */
    verifiedUtcMs: integer("verified_utc_ms"),
    damage: text("damage").$type<Damage>(),
  },
  (table) => [
    primaryKey({ columns: [table.sessionId, table.path] }),
    index("archived_files_by_damage").on(table.damage, table.sessionId),
  ],
);

/** The entries whose description the archive has yet to get. */
export const unsavedDescriptions = sqliteTable("unsaved_descriptions", {
  sessionId: text("session_id")
    .primaryKey()
    .references(() => sessions.id, { onDelete: "cascade" }),
});
