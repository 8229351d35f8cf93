import { type AnySQLiteColumn, integer, sqliteTable, text } from "drizzle-orm/sqlite-core";
import { ROLES } from "./roles.ts";

export const tokens = sqliteTable("tokens", {
  id: text("id").primaryKey(),
  hash: text("hash").notNull().unique(),
  /**
   * `api`: sent as Bearer. `link`: only good for signing in. `browser`: the cookie that signing in with either gives.
   * `first-admin`: only good for making the first account.
   */
  kind: text("kind", { enum: ["api", "link", "browser", "first-admin"] }).notNull(),
  name: text("name").notNull(),
  role: text("role", { enum: ROLES }).notNull(),
  createdUtcMs: integer("created_utc_ms").notNull(),
  /** null: made on the console's computer. */
  createdBy: text("created_by"),
  expiresUtcMs: integer("expires_utc_ms"),
  usedUtcMs: integer("used_utc_ms"),
  /** The API token that a browser signed in with, and ends with. */
  parentId: text("parent_id").references((): AnySQLiteColumn => tokens.id, { onDelete: "cascade" }),
});
