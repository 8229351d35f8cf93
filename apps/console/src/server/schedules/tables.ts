import type { Plan, ScheduleOrders } from "@rigdeck/protocol";
import { index, integer, primaryKey, sqliteTable, text } from "drizzle-orm/sqlite-core";
import type { Rule } from "./rule.ts";

/** One row, once the zone has been chosen or a schedule has come to depend on it. */
export const labZone = sqliteTable("lab_zone", {
  id: integer("id").primaryKey(),
  name: text("name").notNull(),
});

export const schedules = sqliteTable("schedules", {
  id: text("id").primaryKey(),
  rigs: text("rigs", { mode: "json" }).$type<string[]>().notNull(),
  rule: text("rule", { mode: "json" }).$type<Rule>().notNull(),
  /** With a copy of the preset, which follows it and outlasts its removal. */
  orders: text("orders", { mode: "json" }).$type<ScheduleOrders>().notNull(),
  revision: integer("revision").notNull(),
  savedBy: text("saved_by").notNull(),
  savedUtcMs: integer("saved_utc_ms").notNull(),
  /** Runs that start up to this time are rows of `past_runs`; later ones follow from the rule. */
  settledUtcMs: integer("settled_utc_ms").notNull(),
  /** A cancelled schedule stays, because a rig may still have to report on its past runs. */
  cancelled: integer("cancelled", { mode: "boolean" }).notNull().default(false),
});

/** Where one occurrence departs from its rule. */
export const runChanges = sqliteTable(
  "run_changes",
  {
    scheduleId: text("schedule_id")
      .notNull()
      .references(() => schedules.id, { onDelete: "cascade" }),
    occurrence: text("occurrence").notNull(),
    skippedRigs: text("skipped_rigs", { mode: "json" }).$type<string[]>().notNull(),
    movedTo: text("moved_to", { mode: "json" }).$type<{ startUtcMs: number; endUtcMs: number }>(),
  },
  (table) => [primaryKey({ columns: [table.scheduleId, table.occurrence] })],
);

/** Runs whose start has come, as they were planned then. No later edit of their schedule reaches them. */
export const pastRuns = sqliteTable(
  "past_runs",
  {
    plannedId: text("planned_id").primaryKey(),
    scheduleId: text("schedule_id").notNull(),
    scheduleName: text("schedule_name").notNull(),
    occurrence: text("occurrence").notNull(),
    rig: text("rig").notNull(),
    groupId: text("group_id"),
    startUtcMs: integer("start_utc_ms").notNull(),
    endUtcMs: integer("end_utc_ms").notNull(),
    armed: integer("armed", { mode: "boolean" }).notNull(),
    skipped: integer("skipped", { mode: "boolean" }).notNull(),
    moved: integer("moved", { mode: "boolean" }).notNull(),
  },
  (table) => [index("past_runs_by_end").on(table.endUtcMs)],
);

/** The plan that each rig holds, and the newer ones that it may yet confirm. */
export const sentPlans = sqliteTable(
  "sent_plans",
  {
    sequence: integer("sequence").primaryKey({ autoIncrement: true }),
    rig: text("rig").notNull(),
    tag: text("tag").notNull(),
    plan: text("plan", { mode: "json" }).$type<Plan>().notNull(),
  },
  (table) => [index("sent_plans_by_rig").on(table.rig, table.tag)],
);
