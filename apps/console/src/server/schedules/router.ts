import { RigName, textUpTo } from "@rigdeck/protocol";
import { z } from "zod";
import { admin, operator, router, viewer } from "../api/trpc.ts";
import { DAY_MS } from "../day.ts";
import { SomeRigs } from "../rigs/router.ts";
import { waitFor } from "../wait-for.ts";
import { Draft, RunSeconds, TypedTime } from "./draft.ts";
import { moveRun, skipRuns } from "./one-run.ts";
import { previewSchedule, removeSchedule, saveSchedule } from "./saving.ts";
import { listRuns, listSchedules, outlookOf } from "./summaries.ts";

const MAX_DAYS_LISTED = 62;
/** A connected rig tells of a new plan in its next status, within a second. */
const CONFIRM_WAIT_MS = 3000;

const OneSchedule = z.object({ id: textUpTo(200).describe("Its id, or a name that no other has") });
const OneRun = OneSchedule.extend({
  run: TypedTime.optional().describe("The date or moment at which it starts; by default the next one"),
});
const Saving = Draft.extend({ replaces: OneSchedule.extend({ revision: z.int() }).optional() });

const UtcMs = z.int().min(0).max(Date.UTC(9999, 0));
const Between = z
  .object({ startUtcMs: UtcMs, endUtcMs: UtcMs, rig: RigName.optional() })
  .refine(
    ({ startUtcMs, endUtcMs }) => endUtcMs > startUtcMs && endUtcMs - startUtcMs <= MAX_DAYS_LISTED * DAY_MS,
    {
      error: `The end must lie after the start, by at most ${MAX_DAYS_LISTED} days`,
    },
  );

export const schedulesRouter = router({
  /** The lab's zone, and the console's clock. */
  time: viewer.query(({ ctx: { lab } }) => ({
    timeZone: lab.zone.name,
    nowUtcMs: lab.schedules.time.nowUtcMs,
  })),
  setTimeZone: admin
    .input(z.object({ timeZone: textUpTo(100) }))
    .mutation(({ ctx, input }) => ctx.lab.zone.set(input.timeZone)),

  list: viewer.query(({ ctx }) => listSchedules(ctx.lab.schedules)),
  runs: viewer
    .input(Between)
    .query(({ ctx: { lab }, input }) =>
      listRuns(lab.schedules, input, input.rig && lab.fleet.get(input.rig).name),
    ),
  outlook: viewer.query(({ ctx: { lab } }) => lab.fleet.all().map(({ name }) => lab.outlooks.of(name))),

  /** The outlook of some rigs, once those that are online have had time to confirm their plans. */
  confirm: viewer.input(SomeRigs).query(async ({ ctx: { lab }, input: { rigs } }) => {
    const waitedFor = new Set(rigs.filter((rig) => lab.fleet.get(rig).online));
    const allDone = () =>
      [...waitedFor].every((rig) => lab.schedules.deliveryTo(rig).upToDate && waitedFor.delete(rig));
    await waitFor(lab.fleet, allDone, CONFIRM_WAIT_MS);
    return rigs.map((rig) => outlookOf(lab.schedules, rig));
  }),

  preview: operator
    .meta({ role: "operator", changesNothing: true })
    .input(Saving)
    .mutation(({ ctx, input: { replaces, ...draft } }) =>
      previewSchedule(ctx.lab.schedules, draft, replaces),
    ),
  save: operator
    .input(Saving)
    .mutation(({ ctx, input: { replaces, ...draft } }) =>
      saveSchedule(ctx.lab.schedules, draft, ctx.caller.name, replaces),
    ),
  remove: operator
    .input(OneSchedule)
    .mutation(({ ctx, input }) => removeSchedule(ctx.lab.schedules, input.id)),

  skip: operator
    .input(OneRun.extend({ rigs: SomeRigs.shape.rigs.optional(), restore: z.boolean().default(false) }))
    .mutation(({ ctx, input }) => skipRuns(ctx.lab.schedules, input)),
  move: operator
    .input(OneRun.extend({ to: TypedTime, durationSeconds: RunSeconds.optional() }))
    .mutation(({ ctx, input }) => moveRun(ctx.lab.schedules, input, ctx.caller.name)),
});
