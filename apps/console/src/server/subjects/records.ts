import { RigdeckError, type Subject } from "@rigdeck/protocol";
import { eq, sql } from "drizzle-orm";
import { lengthSeconds, listIndex } from "../catalog/filters.ts";
import { sessions } from "../catalog/tables.ts";
import { renameSubjectOfTests } from "../electrodes/impedances.ts";
import type { Database } from "../storage/database.ts";
import { subjectRecords } from "./tables.ts";

type SubjectRecord = typeof subjectRecords.$inferSelect;

export function findSubject(db: Database, name: string): SubjectRecord | undefined {
  return db.select().from(subjectRecords).where(eq(subjectRecords.name, name)).get();
}

export function putSubject(db: Database, record: SubjectRecord, formerName = record.name): void {
  db.delete(subjectRecords).where(eq(subjectRecords.name, formerName)).run();
  renameSubjectOfTests(db, formerName, record.name);
  db.insert(subjectRecords)
    .values(record)
    .onConflictDoUpdate({ target: subjectRecords.name, set: record })
    .run();
}

export function sessionsOfSubject(db: Database, name: string): string[] {
  const rows = db.select({ id: sessions.id }).from(sessions).where(eq(sessions.subject, name)).all();
  return rows.map(({ id }) => id);
}

const UNRECORDED = {
  species: "",
  sex: "unknown",
  birthDate: null,
  probe: "",
  implantDate: null,
  notes: "",
} as const;

/** A subject that sessions name, and of which nothing else is known. */
export const unrecordedSubject = (name: string) => ({ name, ...UNRECORDED, editedAt: null });

/** One record from two for the same animal. What `kept` says stands, and `other` fills what it leaves open. */
export function mergeSubjects(kept: Subject, other: Subject): Subject {
  return {
    name: kept.name,
    species: kept.species || other.species,
    sex: kept.sex === "unknown" ? other.sex : kept.sex,
    birthDate: kept.birthDate ?? other.birthDate,
    probe: kept.probe || other.probe,
    implantDate: kept.implantDate ?? other.implantDate,
    notes: [...new Set([kept.notes, other.notes])].filter(Boolean).join("\n"),
  };
}

const byName = new Intl.Collator("en", { numeric: true }).compare;

/** Every subject that has a record or a session, or just the one named, with how much was recorded from it. */
export function listSubjects(db: Database, only?: string) {
  const totals = db.all<{ name: string; sessions: number; seconds: number; lastWallMs: number | null }>(
    sql`select subject as name, count(*) as sessions, total(${lengthSeconds}) as seconds, max(started_wall_ms) as lastWallMs
      from ${listIndex} where ${only === undefined ? sql`subject != ''` : sql`subject = ${only}`} group by subject`,
  );
  const records = db
    .select()
    .from(subjectRecords)
    .where(only === undefined ? undefined : eq(subjectRecords.name, only))
    .all();
  const totalOf = new Map(totals.map((total) => [total.name, total]));
  const recordOf = new Map(records.map((record) => [record.name, record]));
  return [...new Set([...recordOf.keys(), ...totalOf.keys()])].sort(byName).map((name) => ({
    ...(recordOf.get(name) ?? unrecordedSubject(name)),
    ...(totalOf.get(name) ?? { sessions: 0, seconds: 0, lastWallMs: null }),
  }));
}

/** Fails with `subject-in-use`. */
export function removeSubject(db: Database, name: string): void {
  if (sessionsOfSubject(db, name).length > 0) {
    throw new RigdeckError("subject-in-use", `${name} has sessions: give them another subject first.`);
  }
  db.delete(subjectRecords).where(eq(subjectRecords.name, name)).run();
}
