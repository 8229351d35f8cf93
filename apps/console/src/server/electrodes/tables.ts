import { index, integer, real, sqliteTable, text } from "drizzle-orm/sqlite-core";
import { sessions } from "../catalog/tables.ts";

export interface Reading {
  channel: string;
  ohms: number;
  degrees: number;
}

/** One measurement of a probe's electrodes. */
export const impedanceTests = sqliteTable(
  "impedance_tests",
  {
    id: integer("id").primaryKey({ autoIncrement: true }),
    source: text("source").$type<"rig" | "header" | "csv">().notNull(),
    /** The rig's name, or the file's. */
    origin: text("origin").notNull(),
    /** Empty if it follows from a session: that of `sessionId`, or the rig's nearest. */
    subject: text("subject").notNull(),
    sessionId: text("session_id").references(() => sessions.id, { onDelete: "cascade" }),
    measuredUtcMs: integer("measured_utc_ms").notNull(),
    frequencyHz: real("frequency_hz").notNull(),
    readings: text("readings", { mode: "json" }).$type<Reading[]>().notNull(),
  },
  (table) => [
    index("impedance_tests_by_subject").on(table.subject, table.origin, table.measuredUtcMs),
    index("impedance_tests_by_session").on(table.sessionId),
  ],
);
