import { RigName, textUpTo, wholeBetween } from "@rigdeck/protocol";
import { z } from "zod";
import { router, viewer } from "../api/trpc.ts";
import { CURSOR, getSession, listSessions } from "./queries.ts";

const Search = z.object({
  query: textUpTo(200).default(""),
  rig: RigName.optional(),
  limit: wholeBetween(1, 1000).default(50),
  cursor: z.string().regex(CURSOR, { error: "must be the nextCursor of an earlier answer" }).nullish(),
});

export const sessionsRouter = router({
  list: viewer.input(Search.prefault({})).query(({ ctx, input }) => listSessions(ctx.lab, input)),
  get: viewer.input(z.object({ id: textUpTo(200) })).query(({ ctx, input }) => getSession(ctx.lab, input.id)),
});
