import { RigName, SettingsPatch } from "@rigdeck/protocol";
import { z } from "zod";
import { operator, router, viewer } from "../api/trpc.ts";
import { MAX_RIGS_AT_ONCE, SomeRigs } from "../rigs/router.ts";
import { applyPreset, previewPreset } from "./apply.ts";

const Named = z.object({
  name: z
    .string()
    .trim()
    .normalize()
    .regex(/^\P{Cc}{1,60}$/u, { error: "must have 1 to 60 characters" }),
});

const Patch = SettingsPatch.refine((patch) => Object.keys(patch).length > 0, {
  error: "must hold at least one part of the settings",
});

const PreviewedRig = z.object({ rig: RigName, revision: z.int().nonnegative() });

export const presetsRouter = router({
  list: viewer.query(({ ctx }) => ctx.lab.presets.list()),
  get: viewer.input(Named).query(({ ctx, input }) => ctx.lab.presets.get(input.name)),

  save: operator
    .input(Named.extend({ patch: Patch, replace: z.boolean().default(false) }))
    .mutation(({ ctx, input }) => ctx.lab.presets.save(input, ctx.caller.name)),

  remove: operator.input(Named).mutation(({ ctx, input }) => ctx.lab.presets.remove(input.name)),

  preview: viewer
    .input(Named.extend(SomeRigs.shape))
    .query(({ ctx, input }) => previewPreset(ctx.lab, input.name, input.rigs)),

  // tRPC reserves the name `apply`.
  applyTo: operator
    .input(
      Named.extend({
        presetRevision: z.int().optional(),
        rigs: z.array(PreviewedRig).min(1).max(MAX_RIGS_AT_ONCE),
      }),
    )
    .mutation(({ ctx, input }) => applyPreset(ctx.lab, input, ctx.caller.name)),
});
