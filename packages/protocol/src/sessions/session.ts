import { z } from "zod";
import { Actor, Id, RigName, Sha256, Time, textUpTo } from "../fields.ts";
import { BoardFacts, PortReport } from "../rig/detail.ts";
import { StoredSettings } from "../settings/patch.ts";
import { ActualSettings } from "../settings/settings.ts";
import { ClockFit } from "./clock-fit.ts";

/** `complete` promises that nothing is missing; a session with any gap ends as `interrupted`. */
export const SessionStatus = z.enum(["recording", "complete", "interrupted", "failed", "missed"]);
export type SessionStatus = z.infer<typeof SessionStatus>;

/** What a person says about a session when starting it. */
export const SessionLabels = z.object({
  subject: textUpTo(200).trim().default(""),
  project: textUpTo(200).trim().default(""),
  notes: textUpTo(10_000).default(""),
});
export type SessionLabels = z.infer<typeof SessionLabels>;

/** With forward slashes, from the session's folder, and unable to leave it. */
const PathInSession = z
  .string()
  .max(400)
  .refine((path) => path.split("/").every((part) => /^[^\\:\p{Cc}]+$/u.test(part) && !/^\.+$/.test(part)), {
    error: "must be a path inside the session's folder",
  });

export const SessionFile = z.object({
  path: PathInSession,
  firstTimestamp: z.int(),
  samples: z.int(),
  bytes: z.int(),
  sha256: Sha256.nullable().describe("null while the file is open"),
});
export type SessionFile = z.infer<typeof SessionFile>;

/** Samples that are missing. Timestamps here and in events are those of the files, unwrapped. */
export const Gap = z.object({
  recording: z.int().describe("Index of the recording that it lies in or ends"),
  firstTimestamp: z.int(),
  samples: z
    .int()
    .nullable()
    .describe("null: the board's clock ended here, so the length is not known in samples"),
  cause: z.string(),
});
export type Gap = z.infer<typeof Gap>;

/** One Intan data set on one sample clock. */
export const SessionRecording = z.object({
  startedAt: Time.describe("When its first sample was taken"),
  firstTimestamp: z.int(),
  samples: z.int().describe("In its closed files"),
  files: z.array(SessionFile),
  clockFit: ClockFit.nullable().default(null).describe("null until one is noted, 10 s in or at its end"),
});
export type SessionRecording = z.infer<typeof SessionRecording>;

/** What is known when a session starts. */
export const SessionFacts = z.object({
  id: Id,
  rig: RigName,
  groupId: Id.nullable().describe("Shared by sessions started together"),
  emulated: z.boolean(),
  startedAt: Time,
  timeZone: z.string().describe("Of the rig's computer; file names are in it"),
  startedBy: Actor,
  plannedSeconds: z.number().nullable(),
  schedule: z
    .object({ id: Id, name: z.string(), plannedId: Id, plannedStart: Time, plannedEnd: Time })
    .nullable()
    .describe("What planned it. `plannedId` is the session's own id, unless it continues another"),
  continues: Id.nullable().describe(
    "The session whose disk filled, and whose next sample is this one's first",
  ),
  armed: z.boolean().describe("It records only when triggered"),
  resumeOutputs: z.boolean(),
  ...SessionLabels.shape,
  sampleRateHz: z.number(),
  amplifierChannels: z.int().describe("Those saved"),
  settings: StoredSettings,
  actual: ActualSettings,
  board: BoardFacts.nullable(),
  ports: z.array(PortReport),
  agentVersion: z.string(),
});
export type SessionFacts = z.infer<typeof SessionFacts>;

/** `session.json`. */
export const Session = z.object({
  version: z.literal(1),
  ...SessionFacts.shape,
  status: SessionStatus,
  endedAt: Time.nullable(),
  endReason: z.string().nullable(),
  samples: z.int(),
  recordings: z.array(SessionRecording),
  gaps: z.array(Gap),
});
export type Session = z.infer<typeof Session>;
