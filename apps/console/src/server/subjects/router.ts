import { textUpTo } from "@rigdeck/protocol";
import { z } from "zod";
import { operator, router, viewer } from "../api/trpc.ts";
import { listSubjects, removeSubject } from "./records.ts";
import { SubjectEdit, saveSubject } from "./save.ts";

export const subjectsRouter = router({
  list: viewer.query(({ ctx }) => listSubjects(ctx.lab.db)),
  save: operator
    .input(SubjectEdit)
    .mutation(({ ctx, input }) => saveSubject(ctx.lab, input, ctx.caller.name)),
  remove: operator
    .input(z.object({ name: textUpTo(200) }))
    .mutation(({ ctx, input }) => removeSubject(ctx.lab.db, input.name)),
});
