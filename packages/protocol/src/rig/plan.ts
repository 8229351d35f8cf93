import { z } from "zod";
import { Id, RigName, textUpTo } from "../fields.ts";
import { SessionLabels } from "../sessions/session.ts";
import { SettingsPatch } from "../settings/patch.ts";

/** The JetStream key-value bucket that holds each rig's `Plan` under the rig's name. */
export const PLANS_BUCKET = "plans";

/** Keeps a plan within one NATS message. */
export const MAX_PLANNED_SESSIONS = 4000;

/** How a rig carries out the sessions of one schedule. */
export const ScheduleOrders = z.object({
  name: textUpTo(200),
  ...SessionLabels.shape,
  preset: z.object({ name: z.string(), patch: SettingsPatch }).nullable().default(null),
  armed: z.boolean().default(false).describe("Wait for triggers instead of recording throughout"),
  impedanceBefore: z.boolean().default(false).describe("Measured in the 90 s before the start"),
  impedanceAfter: z.boolean().default(false),
  ifBusy: z
    .enum(["wait", "take-over"])
    .default("wait")
    .describe("What to do when a person is recording: start late once they stop, or stop their session"),
  resumeOutputs: z
    .boolean()
    .default(false)
    .describe("Turn TTL outputs and comparators on again after a fault"),
});
export type ScheduleOrders = z.infer<typeof ScheduleOrders>;

export const PlannedSession = z.object({
  id: Id.describe("Becomes the session's id. A rig runs each id once, whatever its clock does"),
  scheduleId: Id,
  groupId: Id.nullable(),
  startUtcMs: z.int(),
  endUtcMs: z.int(),
});
export type PlannedSession = z.infer<typeof PlannedSession>;

/**
 * A rig's coming sessions, which it keeps on its own disk. It reports each as recorded or missed, so one stays in
 * the plan until the console has heard which. Taking one out cancels it, but never stops it once it has begun.
 */
export const Plan = z
  .object({
    v: z.literal(1),
    rig: RigName.optional().describe("Whom it is for; any other rig ignores it"),
    tag: z.string().max(100).describe("The rig shows this in its status once the plan is on its disk"),
    schedules: z.record(Id, ScheduleOrders),
    sessions: z.array(PlannedSession).max(MAX_PLANNED_SESSIONS),
  })
  .refine(
    ({ schedules, sessions }) => sessions.every(({ scheduleId }) => Object.hasOwn(schedules, scheduleId)),
    {
      error: "a session names a schedule that the plan lacks",
    },
  );
export type Plan = z.infer<typeof Plan>;
