import type { SettingsPatch } from "@rigdeck/protocol";
import { integer, sqliteTable, text } from "drizzle-orm/sqlite-core";
import { rigs } from "../rigs/tables.ts";

export const presets = sqliteTable("presets", {
  name: text("name").primaryKey(),
  patch: text("patch", { mode: "json" }).$type<SettingsPatch>().notNull(),
  revision: integer("revision").notNull(),
  savedBy: text("saved_by").notNull(),
  savedUtcMs: integer("saved_utc_ms").notNull(),
});

/** The preset last applied to each rig. */
export const rigPresets = sqliteTable("rig_presets", {
  rig: text("rig")
    .primaryKey()
    .references(() => rigs.name, { onDelete: "cascade", onUpdate: "cascade" }),
  preset: text("preset")
    .notNull()
    .references(() => presets.name, { onDelete: "cascade", onUpdate: "cascade" }),
});
