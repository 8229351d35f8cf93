import type { Subject } from "@rigdeck/protocol";
import { sqliteTable, text } from "drizzle-orm/sqlite-core";

/** What is known of an animal. Sessions refer to it by name, and may name one that has no row here. */
export const subjectRecords = sqliteTable("subjects", {
  name: text("name").primaryKey(),
  species: text("species").notNull(),
  sex: text("sex").$type<Subject["sex"]>().notNull(),
  birthDate: text("birth_date"),
  probe: text("probe").notNull(),
  implantDate: text("implant_date"),
  notes: text("notes").notNull(),
  editedAt: text("edited_at").notNull(),
});
