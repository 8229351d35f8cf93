import { commands, RigName, wholeBetween } from "@rigdeck/protocol";
import { z } from "zod";
import { operator, router, viewer } from "../api/trpc.ts";
import { control, onEachRig } from "../rigs/control.ts";
import { SomeRigs } from "../rigs/router.ts";

const { action } = commands.trigger.input.shape;

export const triggersRouter = router({
  routes: viewer.query(({ ctx }) => ctx.lab.triggers.list()),

  route: operator
    .input(z.object({ from: RigName, to: SomeRigs.shape.rigs, action }))
    .mutation(({ ctx, input }) => ctx.lab.triggers.set(input.from, input.to, input.action)),

  unroute: operator
    .input(z.object({ from: RigName, to: RigName }))
    .mutation(({ ctx, input }) => ctx.lab.triggers.remove(input.from, input.to)),

  log: viewer
    .input(z.object({ limit: wholeBetween(1, 1000).default(100) }))
    .query(({ ctx, input }) => ctx.lab.triggers.log(input.limit)),

  /** The rigs all cut at one moment: the cause's, or else that of the request's arrival. */
  fire: operator
    .input(SomeRigs.extend({ causeUtcMs: z.number().optional() }))
    .mutation(({ ctx, input: { rigs, causeUtcMs = Date.now() } }) =>
      onEachRig(rigs, (rig) =>
        control(ctx.lab, rig, { name: "trigger", input: { causeUtcMs }, by: ctx.caller.name }),
      ),
    ),
});
