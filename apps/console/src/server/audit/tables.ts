import { index, integer, sqliteTable, text } from "drizzle-orm/sqlite-core";

export const auditLog = sqliteTable(
  "audit_log",
  {
    id: integer("id").primaryKey({ autoIncrement: true }),
    utcMs: integer("utc_ms").notNull(),
    /** The name of the person or token at that time; null for a stranger. */
    name: text("name"),
    /** null for a token. */
    email: text("email"),
    /** null on the console's own computer, by command line. */
    address: text("address"),
    action: text("action").notNull(),
    detail: text("detail").notNull(),
    /** Why it did not happen, or not on every rig. */
    refusal: text("refusal"),
  },
  (table) => [index("audit_log_of_strangers").on(table.name, table.utcMs)],
);
