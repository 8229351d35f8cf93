import { check, RigdeckError, Subject, textUpTo } from "@rigdeck/protocol";
import { z } from "zod";
import { operator, router, viewer } from "../api/trpc.ts";
import { listSubjects, mergeSubjects, removeSubject } from "./records.ts";

const Checked = Subject.refine(
  ({ birthDate, implantDate }) => !birthDate || !implantDate || birthDate <= implantDate,
  {
    error: "The implant date lies before the birth date: check both",
  },
);

export const subjectsRouter = router({
  list: viewer.query(({ ctx }) => listSubjects(ctx.lab.db)),

  /** With `formerName` it renames. Only `merge` lets the new name be another subject's. */
  save: operator
    .input(
      z.object({ subject: Checked, formerName: textUpTo(200).optional(), merge: z.boolean().default(false) }),
    )
    .mutation(({ ctx: { lab, caller }, input: { subject, formerName, merge } }) => {
      const [namesake] = formerName === subject.name ? [] : listSubjects(lab.db, subject.name);
      if (namesake && !merge) {
        throw new RigdeckError(
          "subject-exists",
          `There is a subject ${subject.name} already: choose another name, or merge the two.`,
        );
      }
      const saved = namesake ? check(Checked, mergeSubjects(namesake, subject)) : subject;
      lab.descriptions.saveSubject(saved, caller.name, formerName);
      return { name: saved.name };
    }),

  remove: operator
    .input(z.object({ name: textUpTo(200) }))
    .mutation(({ ctx, input }) => removeSubject(ctx.lab.db, input.name)),
});
