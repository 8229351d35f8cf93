import { admin, router } from "../api/trpc.ts";

export const backupsRouter = router({
  list: admin.query(({ ctx }) => ctx.lab.backups.list()),
  create: admin.mutation(async ({ ctx }) => ({ path: await ctx.lab.backups.backUp("asked") })),
});
