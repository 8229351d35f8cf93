import { z } from "zod";
import { ScanPage, ScanRequest } from "../catalog/findings.ts";
import { Actor, between, Id, RigName, TtlLine } from "../fields.ts";
import { RigDetail } from "../rig/detail.ts";
import { Outputs } from "../rig/outputs.ts";
import { MarkerText, Position, TriggerOutcome } from "../sessions/events.ts";
import { SessionLabels, SessionStatus } from "../sessions/session.ts";
import { ChannelName } from "../settings/channel-settings.ts";
import { SettingsPatch } from "../settings/patch.ts";
import { DACS } from "../settings/settings.ts";
import { fileCommands } from "./files.ts";
import { signalCommands } from "./signals.ts";
import { View } from "./views.ts";

const Nothing = z.object({});

export const DurationSeconds = between(0.001, 366 * 86_400, "s");

/** Everything that a rig can be asked, with its answer. */
export const commands = {
  describe: { input: Nothing, output: RigDetail },
  /** Runs or rests the board while nothing is recorded. */
  preview: { input: z.object({ on: z.boolean() }), output: Nothing },
  rescan: { input: Nothing, output: RigDetail },

  start: {
    input: z.object({
      ...SessionLabels.shape,
      durationSeconds: DurationSeconds.nullable().default(null),
      groupId: Id.nullable().default(null),
      armed: z.boolean().default(false).describe("Wait for triggers instead of recording throughout"),
      resumeOutputs: z
        .boolean()
        .default(false)
        .describe("Turn TTL outputs and comparators on again after a fault"),
    }),
    output: z.object({ sessionId: Id, path: z.string() }),
  },
  /** Answers when the files are closed. With `sessionId`, it stops that session and no other. */
  stop: {
    input: z.object({ sessionId: Id.optional() }),
    output: z.object({ sessionId: Id, status: SessionStatus, samples: z.int(), path: z.string() }),
  },
  mark: {
    input: z.object({ text: MarkerText }),
    output: z.object({ sessionId: Id, position: Position.nullable() }),
  },

  /** From a person, or routed from another rig. Whatever comes of it is also a `trigger` event. */
  trigger: {
    input: z.object({
      action: z.enum(["record", "mark"]).default("record"),
      causeUtcMs: z.number().nullable().default(null).describe("By the console's clock; null: now"),
      origin: z
        .object({ rig: RigName, eventId: Id })
        .nullable()
        .default(null)
        .describe("A repeat of one origin does nothing"),
    }),
    output: z.object({ outcome: TriggerOutcome, message: z.string() }),
  },

  /** Fails with `conflict` if someone changed one of the same values after `basedOnRevision`. */
  changeSettings: {
    input: z.object({
      basedOnRevision: z.int().nonnegative(),
      patch: SettingsPatch,
      resetChannels: z.boolean().default(false).describe("Return all channels to their defaults first"),
    }),
    output: RigDetail,
  },
  /** Tells the rig which channel is selected, for `audio.lockToSelected`. */
  selectChannel: { input: z.object({ channel: ChannelName }), output: Nothing },

  setTtl: { input: z.object({ line: TtlLine, high: z.boolean() }), output: Outputs },
  /** Timed by the rig's computer, so the width is good to a few milliseconds. */
  pulseTtl: { input: z.object({ line: TtlLine, milliseconds: between(1, 60_000, "ms") }), output: Outputs },
  setComparator: { input: z.object({ dac: z.enum(DACS), on: z.boolean() }), output: Outputs },
  outputsOff: { input: Nothing, output: Outputs },

  /** Answers when the test has begun. The status shows its progress, and the detail its results. */
  measureImpedance: {
    input: z.object({ channels: z.array(ChannelName).min(1).max(256).optional() }),
    output: Nothing,
  },
  cancelImpedance: { input: Nothing, output: Nothing },

  /** Indexes a folder on the rig's computer. It only reads, and only while the next page is being asked for. */
  startScan: { input: ScanRequest, output: Nothing },
  continueScan: { input: z.object({ scanId: Id }), output: ScanPage },
  ...fileCommands,

  ...signalCommands,

  /** Starts, changes or renews a view, whose frames go to `subjects.frames`. It outlives a restart of the board. */
  watch: { input: z.object({ viewId: Id, view: View }), output: Nothing },
  unwatch: { input: z.object({ viewId: Id }), output: Nothing },
};

export type CommandName = keyof typeof commands;
/** As a caller writes it, and as the rig sees it with the defaults filled in. */
export type CommandRequest<Name extends CommandName> = z.input<(typeof commands)[Name]["input"]>;
export type CommandInput<Name extends CommandName> = z.output<(typeof commands)[Name]["input"]>;
export type CommandOutput<Name extends CommandName> = z.output<(typeof commands)[Name]["output"]>;

export const CommandMessage = z.object({
  v: z.literal(1),
  id: Id.describe("A repeat gets the first answer and does nothing"),
  /**
   * On the rig's own stopwatch, worked out from its last status. Unlike a time of day this holds when
   * clocks differ or step, and a command meant for the agent before a restart cannot act after it.
   */
  deadline: z.object({ bootId: Id, uptimeMs: z.number() }),
  by: Actor,
  name: z.string().max(60),
  input: z.unknown(),
});
export type CommandMessage = z.infer<typeof CommandMessage>;

export const CommandReply = z.discriminatedUnion("ok", [
  z.object({ ok: z.literal(true), output: z.unknown() }),
  z.object({ ok: z.literal(false), code: z.string(), message: z.string() }),
]);
export type CommandReply = z.infer<typeof CommandReply>;
