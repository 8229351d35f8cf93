import { z } from "zod";
import { Id } from "../fields.ts";
import { RigEvent } from "../sessions/events.ts";
import { Gap, Session } from "../sessions/session.ts";
import { Description } from "./description.ts";

/** What the files of a recording say of it, where there is no `session.json`. */
export const RecordingFacts = z.object({
  id: Id.describe("From its content, so that it is the same wherever it lies"),
  name: z.string(),
  start: z
    .object({ local: z.iso.datetime({ local: true }), source: z.enum(["file-name", "folder-name"]) })
    .nullable()
    .describe("A clock reading of unknown zone"),
  format: z.enum(["rhd", "rhs"]),
  version: z.string(),
  layout: z.enum(["traditional", "per-signal", "per-channel", "header-only"]),
  sampleRateHz: z.number().positive(),
  samples: z.int().nonnegative(),
  firstTimestamp: z.int().nullable(),
  lowerHz: z.number(),
  upperHz: z.number(),
  notchHz: z.number(),
  notch: z.enum(["none", "applied", "not-applied"]),
  channelCounts: z.record(z.string(), z.int()).describe("By signal type"),
  headerNotes: z.array(z.string()),
  gapCount: z.int(),
  gaps: z.array(Gap).describe("The first thousand"),
  warnings: z.array(z.object({ code: z.string(), message: z.string() })),
});
export type RecordingFacts = z.infer<typeof RecordingFacts>;

/** Unlike a session's files, a lab's old ones may have any name that their system allows. */
export const PathInFolder = z
  .string()
  .refine((path) => path.split(/[\\/]/).every((part) => part !== "" && part !== ".."), {
    error: "must be a path inside the folder",
  });

export const CopyFile = z.object({ path: PathInFolder, bytes: z.int() });
export type CopyFile = z.infer<typeof CopyFile>;

/** A session or an old recording that a scan came upon. */
export const Finding = z.discriminatedUnion("kind", [
  z.object({
    kind: z.literal("session"),
    path: z.string(),
    session: Session,
    events: z.array(RigEvent),
    description: Description.nullable(),
  }),
  z.object({
    kind: z.literal("recording"),
    path: z.string().describe("Its first piece"),
    folder: z.string().describe("Holds its pieces"),
    files: z.array(CopyFile),
    laterPieces: z.array(z.string()).describe("Their paths"),
    facts: RecordingFacts,
  }),
]);
export type Finding = z.infer<typeof Finding>;

/** A file or folder that a scan could not read, and why. */
export const ScanProblem = z.object({ path: z.string(), code: z.string(), message: z.string() });
export type ScanProblem = z.infer<typeof ScanProblem>;

/**
 * A scan goes through sets of files that belong together. A set's stamp changes with any of their names, sizes and
 * times, so a set with a known stamp is not read. `read` closes the set that the findings before it came from.
 */
export const ScanItem = z.discriminatedUnion("kind", [
  z.object({ kind: z.literal("unchanged"), stamp: z.string() }),
  z.object({ kind: z.literal("found"), finding: Finding }),
  z.object({ kind: z.literal("read"), stamp: z.string(), problems: z.array(ScanProblem) }),
]);
export type ScanItem = z.infer<typeof ScanItem>;

/** Counted in `.rhd` and `.rhs` files. */
export const ScanProgress = z.object({
  listed: z.boolean().describe("Until then `files` still grows"),
  files: z.int(),
  filesDone: z.int(),
  filesRead: z.int().describe("Those that had to be opened"),
});
export type ScanProgress = z.infer<typeof ScanProgress>;

/** Keeps a request within one NATS message. Sets past it are merely read again. */
export const MAX_KNOWN_STAMPS = 40_000;

export const ScanRequest = z.object({
  scanId: Id,
  path: z.string().min(1).max(4096),
  knownStamps: z.array(z.string()),
});
export type ScanRequest = z.infer<typeof ScanRequest>;

export const ScanPage = z.object({
  text: z.string().describe("The next part of a stream with one item on each line; it may end within a line"),
  progress: ScanProgress,
  done: z.boolean(),
});
export type ScanPage = z.infer<typeof ScanPage>;
