import { textUpTo, wholeBetween } from "@rigdeck/protocol";
import { z } from "zod";
import { admin, router } from "../api/trpc.ts";

const Page = z.object({
  query: textUpTo(200).optional(),
  limit: wholeBetween(1, 1000).default(100),
  cursor: z.int().positive().nullish(),
});

export const auditRouter = router({
  list: admin.input(Page.prefault({})).query(({ ctx, input }) => ctx.audit.list(input)),
});
