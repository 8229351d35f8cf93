import { z } from "zod";
import { Actor, Id, RigName, Time } from "../fields.ts";
import { ChannelName } from "../settings/channel-settings.ts";
import { Outputs } from "./outputs.ts";

/** The session under way. Its length counts samples written, never the wall clock. */
export const SessionProgress = z.object({
  id: Id,
  startedAt: Time,
  startedBy: Actor,
  subject: z.string(),
  project: z.string(),
  plannedSeconds: z.number().nullable(),
  path: z.string(),
  samples: z.int(),
  bytes: z.int(),
  gaps: z.int(),
  armed: z.boolean().describe("It records only when triggered"),
  recordings: z.int(),
  scheduleId: Id.nullable(),
});
export type SessionProgress = z.infer<typeof SessionProgress>;

export const RigState = z.discriminatedUnion("kind", [
  z.object({ kind: z.literal("no-board"), reason: z.string() }),
  z.object({ kind: z.literal("idle") }),
  z.object({ kind: z.literal("previewing") }),
  z.object({ kind: z.literal("armed"), session: SessionProgress }),
  z.object({ kind: z.literal("recording"), session: SessionProgress }),
  z.object({ kind: z.literal("measuring-impedance"), fractionDone: z.number() }),
  z.object({
    kind: z.literal("faulted"),
    code: z.string(),
    reason: z.string(),
    session: SessionProgress.nullable().describe("Goes on as a new recording when the board is back"),
  }),
]);
export type RigState = z.infer<typeof RigState>;

/** The session that a rig holds in this state, if any. */
export function sessionOf(state: RigState): SessionProgress | null {
  return "session" in state ? state.session : null;
}

/** Published once a second, and at once on any change of state. */
export const RigStatus = z.object({
  v: z.literal(1),
  rig: RigName,
  agentVersion: z.string(),
  bootId: Id.describe("New each time the agent starts"),
  uptimeMs: z.number(),
  sentAtUtcMs: z.number(),
  emulated: z.boolean(),
  state: RigState,
  detailTag: z.string(),
  sampleRateHz: z.number(),
  amplifierChannels: z.int().describe("Found by the scan"),
  enabledChannels: z.int().describe("Amplifier channels that are saved"),
  flaggedChannels: z.int().describe("Enabled channels that look dead, saturated, noisy or humming"),
  flatChannels: z.array(ChannelName).describe("Those of them that look dead"),
  fifoFill: z.number().describe("0 to 1"),
  backlogSeconds: z.number().describe("Read from the board and not yet written"),
  bufferSeconds: z.number().describe("The backlog at which samples are lost"),
  disk: z.object({
    folder: z.string(),
    freeBytes: z.number().nullable().describe("null: the folder cannot be reached"),
    bytesPerSecond: z.number().describe("Of a recording with the present settings"),
    secondsLeft: z.number().nullable(),
  }),
  outputs: Outputs,
  planTag: z.string().nullable().describe("Of the plan on its disk"),
  warnings: z.array(z.object({ code: z.string(), message: z.string() })),
});
export type RigStatus = z.infer<typeof RigStatus>;

export const ChannelFlag = z.enum(["dead", "saturated", "noisy", "humming"]);
export type ChannelFlag = z.infer<typeof ChannelFlag>;

/** Published once a second while the board runs; about the second that has just passed. */
export const RigHealth = z.object({
  v: z.literal(1),
  channels: z.array(
    z.object({
      name: ChannelName,
      noiseMicrovolts: z.number().describe("RMS of the spike band"),
      humMicrovolts: z.number(),
      spikesPerSecond: z.number().describe("Crossings of its threshold, or of one set from its noise"),
      flags: z.array(z.object({ flag: ChannelFlag, reason: z.string() })),
    }),
  ),
  chips: z.array(z.object({ supply: ChannelName, volts: z.number(), celsius: z.number() })),
  ttlIn: z.int().describe("Bit n is line n"),
  ttlOut: z.int().describe("As the board reports it, comparators included"),
});
export type RigHealth = z.infer<typeof RigHealth>;
