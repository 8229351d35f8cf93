import { integer, sqliteTable, text } from "drizzle-orm/sqlite-core";

export const rigs = sqliteTable("rigs", {
  name: text("name").primaryKey(),
  addedUtcMs: integer("added_utc_ms").notNull(),
  joinCodeHash: text("join_code_hash").unique(),
  joinCodeExpiresUtcMs: integer("join_code_expires_utc_ms"),
  /** null until the rig has joined. */
  secretHash: text("secret_hash"),
  lastSeenUtcMs: integer("last_seen_utc_ms"),
  /** JSON, checked again when it is read, because a later version may ask for more. */
  lastStatus: text("last_status"),
  lastDetail: text("last_detail"),
});
