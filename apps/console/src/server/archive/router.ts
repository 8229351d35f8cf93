import { Id, RigdeckError } from "@rigdeck/protocol";
import { z } from "zod";
import { admin, operator, router, viewer } from "../api/trpc.ts";
import { FolderPath, fullPath } from "../storage/typed-path.ts";
import { deleteSession } from "./delete-session.ts";
import { findArchived } from "./ledger.ts";
import { archiveReport, copiesReport } from "./reports.ts";
import { askForScrub } from "./scrub.ts";
import { ArchiveRules } from "./settings.ts";

const One = z.object({ id: Id });

export const archiveRouter = router({
  status: admin.query(({ ctx }) => archiveReport(ctx.lab)),
  setFolder: admin
    .input(z.object({ folder: FolderPath.nullable() }))
    .mutation(({ ctx, input: { folder } }) => ctx.lab.archive.setFolder(folder && fullPath(folder))),
  changeRules: admin
    .input(ArchiveRules.partial().strict())
    .mutation(({ ctx, input }) => ctx.lab.archive.changeRules(input)),
  /** Answers at once; `status` shows how many sessions are left. */
  scrub: admin.mutation(({ ctx: { lab } }) => {
    askForScrub(lab.db);
    void lab.archive.tick();
  }),

  copies: viewer.input(One).query(({ ctx, input }) => copiesReport(ctx.lab, input.id)),
  check: operator.input(One).mutation(({ ctx: { lab }, input: { id } }) => {
    if (!findArchived(lab.db, id)?.complete)
      throw new RigdeckError("not-found", "The archive does not hold all of this session yet.");
    askForScrub(lab.db, id);
    void lab.archive.tick();
  }),
  deleteSession: admin
    .input(One.extend({ leaveUnreachable: z.boolean().default(false) }))
    .mutation(({ ctx, input }) => deleteSession(ctx.lab, { ...input, by: ctx.caller.name })),
});
