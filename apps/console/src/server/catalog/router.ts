import { DescriptionChange, MAX_EDITED_AT_ONCE, textUpTo, wholeBetween } from "@rigdeck/protocol";
import { z } from "zod";
import { operator, router, viewer } from "../api/trpc.ts";
import { Filters } from "./filters.ts";
import { Listing, listSessions } from "./list.ts";
import { getSession } from "./queries.ts";
import { calendarOf, choicesOf, totalsOf } from "./totals.ts";

const One = z.object({ id: textUpTo(200) });

export const sessionsRouter = router({
  list: viewer.input(Listing.prefault({})).query(({ ctx, input }) => listSessions(ctx.lab, input)),
  totals: viewer.input(Filters.prefault({})).query(({ ctx, input }) => totalsOf(ctx.lab.db, input)),
  calendar: viewer
    .input(Filters.extend({ year: wholeBetween(1970, 9999) }))
    .query(({ ctx, input }) => calendarOf(ctx.lab.db, input, input.year)),
  choices: viewer.query(({ ctx }) => choicesOf(ctx.lab.db)),
  get: viewer.input(One).query(({ ctx, input }) => getSession(ctx.lab, input.id)),
  description: viewer.input(One).query(({ ctx, input }) => ctx.lab.descriptions.read(input.id)),

  describe: operator
    .input(
      z.object({ ids: z.array(textUpTo(200)).min(1).max(MAX_EDITED_AT_ONCE), change: DescriptionChange }),
    )
    .mutation(({ ctx, input }) => ctx.lab.descriptions.edit(input.ids, input.change, ctx.caller.name)),
});
