import { index, integer, sqliteTable, text } from "drizzle-orm/sqlite-core";
import type { Target } from "./delivery/target.ts";
import type { AlertLevel, Note } from "./note.ts";

export const alerts = sqliteTable(
  "alerts",
  {
    id: integer("id").primaryKey({ autoIncrement: true }),
    cause: text("cause").notNull(),
    rig: text("rig"),
    /** Tells apart the alerts of one cause on one rig. */
    about: text("about").notNull(),
    kind: text("kind").$type<"condition" | "loss">().notNull(),
    level: text("level").$type<AlertLevel>().notNull(),
    title: text("title").notNull(),
    message: text("message").notNull(),
    sessionIds: text("session_ids", { mode: "json" }).$type<string[]>().notNull(),
    count: integer("count").notNull(),
    raisedUtcMs: integer("raised_utc_ms").notNull(),
    updatedUtcMs: integer("updated_utc_ms").notNull(),
    /** When a condition cleared, or a loss was acknowledged. */
    closedUtcMs: integer("closed_utc_ms"),
    clearNote: text("clear_note"),
    acknowledgedUtcMs: integer("acknowledged_utc_ms"),
    acknowledgedBy: text("acknowledged_by"),
    snoozedUtcMs: integer("snoozed_utc_ms"),
    snoozedBy: text("snoozed_by"),
    snoozedUntilUtcMs: integer("snoozed_until_utc_ms"),
    /** The level at which destinations believe it to be open. */
    toldLevel: text("told_level").$type<AlertLevel>(),
    /** When they are to hear of it next. */
    tellUtcMs: integer("tell_utc_ms"),
  },
  (table) => [
    index("alerts_by_cause").on(table.cause, table.rig, table.about),
    index("alerts_by_close").on(table.closedUtcMs),
    index("alerts_to_tell").on(table.tellUtcMs),
  ],
);

export const destinations = sqliteTable("alert_destinations", {
  id: integer("id").primaryKey({ autoIncrement: true }),
  name: text("name").notNull(),
  /** Holds passwords and secret addresses. */
  target: text("target", { mode: "json" }).$type<Target>().notNull(),
  /** The least level of the alerts that it gets; null: none. */
  level: text("level").$type<AlertLevel>(),
  /** The console's address as the admin who saved it knew it, for links. */
  consoleUrl: text("console_url").notNull(),
  triedUtcMs: integer("tried_utc_ms"),
  /** Of the last try; null if that went well. */
  failure: text("failure"),
  /** Notes given up since it was last saved. */
  dropped: integer("dropped").notNull().default(0),
});

export const deliveries = sqliteTable(
  "alert_deliveries",
  {
    id: integer("id").primaryKey({ autoIncrement: true }),
    destinationId: integer("destination_id")
      .notNull()
      .references(() => destinations.id, { onDelete: "cascade" }),
    note: text("note", { mode: "json" }).$type<Note>().notNull(),
    attempts: integer("attempts").notNull().default(0),
    dueUtcMs: integer("due_utc_ms").notNull(),
  },
  (table) => [index("alert_deliveries_by_destination").on(table.destinationId)],
);

export const unreadEvents = sqliteTable("alert_unread_events", {
  sequence: integer("sequence").primaryKey(),
});

/** Small facts that must outlast a restart, such as the day of the last morning report. */
export const marks = sqliteTable("alert_marks", {
  name: text("name").primaryKey(),
  value: text("value", { mode: "json" }).notNull(),
});
