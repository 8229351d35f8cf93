import { DescriptionChange, textUpTo } from "@rigdeck/protocol";
import { z } from "zod";
import { operator, router, viewer } from "../api/trpc.ts";
import { Listing, listSessions } from "./list.ts";
import { getSession } from "./queries.ts";

/** Keeps one edit, which is one transaction, to about a third of a second. */
const MAX_EDITED_AT_ONCE = 1000;

const One = z.object({ id: textUpTo(200) });

export const sessionsRouter = router({
  list: viewer.input(Listing.prefault({})).query(({ ctx, input }) => listSessions(ctx.lab, input)),
  get: viewer.input(One).query(({ ctx, input }) => getSession(ctx.lab, input.id)),
  description: viewer.input(One).query(({ ctx, input }) => ctx.lab.descriptions.read(input.id)),

  describe: operator
    .input(
      z.object({ ids: z.array(textUpTo(200)).min(1).max(MAX_EDITED_AT_ONCE), change: DescriptionChange }),
    )
    .mutation(({ ctx, input }) => ctx.lab.descriptions.edit(input.ids, input.change, ctx.caller.name)),
});
