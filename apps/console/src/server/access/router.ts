import { Id, wholeBetween } from "@rigdeck/protocol";
import { z } from "zod";
import { admin, router } from "../api/trpc.ts";
import { DAY_MS } from "../day.ts";
import { CallerName, RoleName } from "./fields.ts";

export const tokensRouter = router({
  list: admin.query(({ ctx }) => ctx.tokens.list()),

  /** With `days: null`, it lasts until it is revoked. */
  create: admin
    .input(z.object({ name: CallerName, role: RoleName, days: wholeBetween(1, 3650).nullable().default(90) }))
    .mutation(({ ctx, input: { days, ...holder } }) => {
      const expiresUtcMs = days === null ? null : Date.now() + days * DAY_MS;
      const token = ctx.tokens.createForApi(holder, { expiresUtcMs, createdBy: ctx.caller.name });
      return { token, expiresUtcMs };
    }),

  revoke: admin.input(z.object({ id: Id })).mutation(({ ctx, input }) => ctx.tokens.revoke(input.id)),
});
