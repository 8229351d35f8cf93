// What version 1 answers. A procedure's answer is cut down to these fields, so the pages' needs can change freely.
import {
  commands,
  Gap,
  RecordedChannel,
  RigDetail,
  RigEvent,
  RigStatus,
  SessionStatus,
} from "@rigdeck/protocol";
import { z } from "zod";
import { Draft } from "../schedules/draft.ts";

export const Failure = z.object({ code: z.string(), message: z.string() });

export const Rig = z.object({
  name: z.string(),
  online: z.boolean(),
  state: z.string().describe("The kind of its status's state, or offline"),
  emulated: z.boolean(),
  status: RigStatus.nullable().describe("Of an offline rig, the last one heard"),
});

export const RigSettings = RigDetail.pick({ revision: true, settings: true, actual: true, channels: true });

/** One result for each rig that was named. */
export function resultsOf<Name extends "start" | "stop" | "mark" | "trigger">(name: Name) {
  const output: (typeof commands)[Name]["output"] = commands[name].output;
  return z.array(
    z.discriminatedUnion("ok", [
      z.object({ rig: z.string(), ok: z.literal(true), output }),
      Failure.extend({ rig: z.string(), ok: z.literal(false) }),
    ]),
  );
}

const Schedule = z.object({ id: z.string(), revision: z.int(), description: z.string(), ...Draft.shape });

export const ListedSchedule = Schedule.extend({
  nextUtcMs: z.number().nullable(),
  ended: z.boolean(),
  unconfirmedRigs: z.array(z.string()).describe("Those that do not hold it on their own disks yet"),
});

export const SavedSchedule = z.object({
  schedule: Schedule,
  timeZone: z.string(),
  next: z.array(z.object({ startUtcMs: z.number(), endUtcMs: z.number() })),
  problems: z.array(Failure.extend({ rig: z.string() })).describe("Warnings; it is saved all the same"),
});

export const RemovedSchedule = z.object({
  id: z.string(),
  recording: z.array(z.string()).describe("The rigs on which a run of it goes on"),
});

const ListedSession = z.object({
  id: z.string(),
  rig: z.string().nullable().describe("null: an indexed recording from before Rigdeck"),
  groupId: z.string().nullable(),
  emulated: z.boolean(),
  status: SessionStatus,
  startedAt: z.string().nullable().describe("ISO 8601; without an offset if it is known only from a name"),
  endedAt: z.string().nullable(),
  sampleRateHz: z.number(),
  amplifierChannels: z.int(),
  samples: z.int(),
  bytes: z.int(),
  gapCount: z.int(),
  path: z.string().describe("On the computer that holds it"),
  subject: z.string(),
  project: z.string(),
  notes: z.string(),
  tags: z.array(z.string()),
});

export const SessionPage = z.object({ sessions: z.array(ListedSession), nextCursor: z.string().nullable() });

export const WholeSession = ListedSession.extend({
  gaps: z.array(Gap),
  events: z.array(RigEvent).describe("In order; at most the newest 10,000"),
});

export const Timeline = z.object({
  seconds: z.number(),
  sampleRateHz: z.number(),
  channels: z.array(RecordedChannel.pick({ name: true, customName: true, type: true, unit: true })),
  recordings: z.array(z.object({ index: z.int(), startSeconds: z.number(), samples: z.int() })),
});

export const Samples = z.object({
  sampleRateHz: z.number(),
  units: z.array(z.string()).describe("For each channel"),
  parts: z
    .array(
      z.object({
        recording: z.int(),
        firstSample: z.int().describe("Counted from the recording's first"),
        startSeconds: z.number(),
        values: z.array(z.array(z.number().nullable())).describe("By channel, then sample; null in a gap"),
      }),
    )
    .describe("One for each recording in the window"),
});
