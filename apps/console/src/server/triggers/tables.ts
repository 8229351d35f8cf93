import type { CommandInput, TriggerOutcome } from "@rigdeck/protocol";
import { index, integer, primaryKey, sqliteTable, text } from "drizzle-orm/sqlite-core";
import { rigs } from "../rigs/tables.ts";

export type RouteAction = CommandInput<"trigger">["action"];

const rigName = (column: string) =>
  text(column)
    .notNull()
    .references(() => rigs.name, { onDelete: "cascade", onUpdate: "cascade" });

export const triggerRoutes = sqliteTable(
  "trigger_routes",
  {
    from: rigName("from_rig"),
    to: rigName("to_rig"),
    action: text("action").$type<RouteAction>().notNull(),
  },
  (table) => [primaryKey({ columns: [table.from, table.to] })],
);

/** What rigs made of triggers, and the routed ones that are on their way or never arrived. */
export const triggerLog = sqliteTable(
  "trigger_log",
  {
    id: integer("id").primaryKey({ autoIncrement: true }),
    rig: text("rig").notNull(),
    sessionId: text("session_id"),
    causeUtcMs: integer("cause_utc_ms").notNull(),
    outcome: text("outcome").$type<TriggerOutcome | "sending" | "undelivered">().notNull(),
    message: text("message").notNull(),
    /** While it is being sent, so that a console that was killed can send it again. */
    command: text("command", { mode: "json" }).$type<CommandInput<"trigger">>(),
  },
  (table) => [index("trigger_log_by_outcome").on(table.outcome)],
);
