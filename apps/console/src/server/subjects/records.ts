import { eq } from "drizzle-orm";
import { sessions } from "../catalog/tables.ts";
import type { Database } from "../storage/database.ts";
import { subjectRecords } from "./tables.ts";

type SubjectRecord = typeof subjectRecords.$inferSelect;

export function findSubject(db: Database, name: string): SubjectRecord | undefined {
  return db.select().from(subjectRecords).where(eq(subjectRecords.name, name)).get();
}

export function putSubject(db: Database, record: SubjectRecord, formerName = record.name): void {
  db.delete(subjectRecords).where(eq(subjectRecords.name, formerName)).run();
  db.insert(subjectRecords)
    .values(record)
    .onConflictDoUpdate({ target: subjectRecords.name, set: record })
    .run();
}

export function sessionsOfSubject(db: Database, name: string): string[] {
  const rows = db.select({ id: sessions.id }).from(sessions).where(eq(sessions.subject, name)).all();
  return rows.map(({ id }) => id);
}
