import { integer, sqliteTable, text } from "drizzle-orm/sqlite-core";

export const rigs = sqliteTable("rigs", {
  name: text("name").primaryKey(),
  /** By which its agent still asks the way after a rename, and under which its older events stand. */
  formerName: text("former_name").unique(),
  addedUtcMs: integer("added_utc_ms").notNull(),
  joinCodeHash: text("join_code_hash").unique(),
  joinCodeExpiresUtcMs: integer("join_code_expires_utc_ms"),
  /** null until the rig has joined, and after a revocation. */
  secretHash: text("secret_hash"),
  revokedUtcMs: integer("revoked_utc_ms"),
  lastSeenUtcMs: integer("last_seen_utc_ms"),
  /** JSON, checked again when it is read, because a later version may ask for more. */
  lastStatus: text("last_status"),
  lastDetail: text("last_detail"),
});
