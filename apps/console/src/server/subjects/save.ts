import { check, RigdeckError, Subject, textUpTo } from "@rigdeck/protocol";
import { z } from "zod";
import type { Descriptions } from "../catalog/descriptions.ts";
import type { Database } from "../storage/database.ts";
import { listSubjects, mergeSubjects } from "./records.ts";

const Plausible = Subject.refine(
  ({ birthDate, implantDate }) => !birthDate || !implantDate || birthDate <= implantDate,
  { error: "The implant date lies before the birth date: check both" },
);

export const SubjectEdit = z.object({
  subject: Plausible,
  formerName: textUpTo(200).optional().describe("Without it, the subject is new"),
  merge: z.boolean().default(false).describe("Lets the name be another subject's"),
});

/** Adds, changes, renames or merges a subject. Fails with `subject-exists`. */
export function saveSubject(
  { db, descriptions }: { db: Database; descriptions: Descriptions },
  { subject, formerName, merge }: z.infer<typeof SubjectEdit>,
  by: string,
): { name: string } {
  const { name } = subject;
  const [namesake] = formerName === name ? [] : listSubjects(db, name);
  if (namesake && !merge) {
    const message = `There is a subject ${name} already: choose another name, or merge the two.`;
    throw new RigdeckError("subject-exists", message);
  }
  descriptions.saveSubject(
    namesake ? check(Plausible, mergeSubjects(namesake, subject)) : subject,
    by,
    formerName,
  );
  return { name };
}
