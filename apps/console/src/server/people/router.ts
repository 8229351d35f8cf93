import { z } from "zod";
import { CallerName, Email, RoleName } from "../access/fields.ts";
import { admin, router } from "../api/trpc.ts";
import { welcomeUrl } from "./people.ts";

const OnePerson = z.object({ email: Email });
const Details = z.object({ name: CallerName, role: RoleName });

const asLink = (origin: string, { token, expiresUtcMs }: { token: string; expiresUtcMs: number }) => ({
  url: welcomeUrl(origin, token),
  expiresUtcMs,
});

export const peopleRouter = router({
  list: admin.query(({ ctx }) => ctx.people.list()),

  invite: admin
    .input(OnePerson.extend(Details.shape))
    .mutation(async ({ ctx, input }) => asLink(ctx.origin, await ctx.people.invite(input))),

  resetPassword: admin
    .input(OnePerson)
    .mutation(async ({ ctx, input }) => asLink(ctx.origin, await ctx.people.renewLink(input.email))),

  change: admin
    .input(OnePerson.extend(Details.partial().shape))
    .mutation(({ ctx, input: { email, ...change } }) => ctx.people.change(email, change)),

  remove: admin.input(OnePerson).mutation(({ ctx, input }) => ctx.people.remove(input.email)),
});
