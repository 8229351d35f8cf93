import { z } from "zod";
import { Actor, Id, RigName, Time, textUpTo } from "../fields.ts";
import { Impedance } from "../rig/detail.ts";
import { Outputs } from "../rig/outputs.ts";
import { ClockFit } from "./clock-fit.ts";
import { Gap, SessionFacts, SessionFile, SessionStatus } from "./session.ts";

export const MarkerText = textUpTo(1000).trim().min(1, { error: "must not be empty" });

/** `extended`: it came during a triggered recording, which goes on for longer. `marked`: it is noted at its sample. */
export const TriggerOutcome = z.enum(["started", "extended", "marked", "dropped"]);
export type TriggerOutcome = z.infer<typeof TriggerOutcome>;

/** The part of an event that programs act on. */
export const EventBody = z.discriminatedUnion("kind", [
  z.object({ kind: z.literal("session-started"), facts: SessionFacts, path: z.string() }),
  z.object({
    kind: z.literal("recording-started"),
    recording: z.int(),
    startedAt: Time,
    firstTimestamp: z.int(),
  }),
  z.object({ kind: z.literal("files-opened"), recording: z.int(), files: z.array(SessionFile) }),
  z.object({
    kind: z.literal("files-closed"),
    recording: z.int(),
    samples: z.int().describe("That these files add to the recording"),
    files: z.array(SessionFile),
  }),
  /** A crash left this file, or folder of files, without one whole block; it is no longer part of the session. */
  z.object({ kind: z.literal("piece-discarded"), recording: z.int(), piece: z.string() }),
  /** Takes the place of the recording's fit before it. */
  z.object({ kind: z.literal("clock-fit"), recording: z.int(), fit: ClockFit }),
  z.object({ kind: z.literal("gap"), gap: Gap }),
  z.object({ kind: z.literal("marker"), by: Actor }),
  z.object({ kind: z.literal("session-ended"), status: SessionStatus }),
  /** A planned session that never began. It has no folder, and this is its only event. */
  z.object({ kind: z.literal("session-missed"), facts: SessionFacts }),
  z.object({
    kind: z.literal("trigger"),
    source: z.enum(["digital", "analog", "spike-rate", "command", "rig"]),
    causeUtcMs: z.number().describe("By the console's clock, as well as the rig knows that"),
    origin: z
      .object({ rig: RigName, eventId: Id })
      .nullable()
      .describe("Of a routed trigger, which is not routed on"),
    outcome: TriggerOutcome,
  }),
  z.object({ kind: z.literal("outputs-changed"), outputs: Outputs }),
  z.object({
    kind: z.literal("impedance-measured"),
    impedances: z.array(Impedance),
    subject: z.string().describe("Of the schedule that asked for the test; else empty"),
  }),
  z.object({ kind: z.literal("notice"), code: z.string() }),
]);
export type EventBody = z.infer<typeof EventBody>;

/** Where in a session an event lies. */
export const Position = z.object({ recording: z.int(), timestamp: z.int() });
export type Position = z.infer<typeof Position>;

/** Something that happened on a rig. A line of `events.jsonl`, and a message in the events stream. */
export const RigEvent = z.object({
  v: z.literal(1),
  id: Id,
  rig: RigName,
  at: Time,
  level: z.enum(["info", "warning", "fault"]),
  message: z.string().describe("For people; of a marker, its text"),
  sessionId: Id.nullable(),
  position: Position.nullable(),
  body: EventBody,
});
export type RigEvent = z.infer<typeof RigEvent>;
