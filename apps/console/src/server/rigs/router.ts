import { commands, newId, RigName, wholeBetween } from "@rigdeck/protocol";
import { z } from "zod";
import { admin, operator, router, viewer } from "../api/trpc.ts";
import { eventsOfRig } from "../catalog/queries.ts";
import { compareRigs } from "./compare.ts";
import { control, onEachRig } from "./control.ts";
import { watchHealth } from "./health.ts";
import { removeRig, renameRig, revokeRig } from "./lifecycle.ts";
import { listRigs, watchRigs } from "./summaries.ts";

export const MAX_RIGS_AT_ONCE = 1000;

const OneRig = z.object({ rig: RigName });
export const SomeRigs = z.object({
  rigs: z.array(RigName).min(1, { error: "must name at least one rig" }).max(MAX_RIGS_AT_ONCE),
});

export const rigsRouter = router({
  list: viewer.query(({ ctx }) => listRigs(ctx.lab)),
  watch: viewer.subscription(({ ctx, signal }) => watchRigs(ctx.lab, signal)),
  health: viewer
    .input(OneRig)
    .subscription(({ ctx, input, signal }) => watchHealth(ctx.lab, input.rig, signal)),
  detail: viewer.input(OneRig).query(({ ctx, input }) => ctx.lab.details.get(input.rig)),
  compare: viewer.input(SomeRigs).query(({ ctx, input }) => compareRigs(ctx.lab.details, input.rigs)),

  /** Newest first. */
  events: viewer
    .input(OneRig.extend({ limit: wholeBetween(1, 1000).default(100) }))
    .query(({ ctx: { lab }, input }) => eventsOfRig(lab.db, lab.fleet.get(input.rig).name, input.limit)),

  add: admin
    .input(z.object({ name: RigName, replace: z.boolean().default(false) }))
    .mutation(({ ctx, input: { name, replace } }) =>
      ctx.lab.registry.invite(name, { consoleUrl: ctx.origin, replace }),
    ),

  credentials: admin.query(({ ctx }) => ctx.lab.registry.credentials()),
  rename: admin
    .input(OneRig.extend({ to: RigName }))
    .mutation(({ ctx, input }) => renameRig(ctx, input.rig, input.to)),
  revoke: admin.input(OneRig).mutation(({ ctx, input }) => revokeRig(ctx, input.rig)),
  remove: admin.input(OneRig).mutation(({ ctx, input }) => removeRig(ctx.lab, input.rig)),

  start: operator
    .input(commands.start.input.omit({ groupId: true }).extend(SomeRigs.shape))
    .mutation(({ ctx, input: { rigs, ...labels } }) => {
      const input = { ...labels, groupId: new Set(rigs).size > 1 ? newId() : null };
      return onEachRig(rigs, (rig) => control(ctx.lab, rig, { name: "start", input, by: ctx.caller.name }));
    }),

  stop: operator
    .input(SomeRigs)
    .mutation(({ ctx, input: { rigs } }) =>
      onEachRig(rigs, (rig) => control(ctx.lab, rig, { name: "stop", input: {}, by: ctx.caller.name })),
    ),

  mark: operator
    .input(commands.mark.input.extend(SomeRigs.shape))
    .mutation(({ ctx, input: { rigs, ...input } }) =>
      onEachRig(rigs, (rig) => control(ctx.lab, rig, { name: "mark", input, by: ctx.caller.name })),
    ),
});
