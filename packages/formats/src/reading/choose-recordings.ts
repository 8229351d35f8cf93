import { readdir } from "node:fs/promises";
import { basename, dirname, relative, resolve } from "node:path";
import { FormatError } from "../format-error.ts";
import { parsePieceName } from "../piece-name.ts";
import { type FindOptions, type Found, findRecordings, isIntanName } from "./find-recordings.ts";
import type { Recording } from "./recording.ts";
import { counted } from "./warnings.ts";

export interface Choice extends FindOptions {
  /** Which of several recordings, counted from 1. */
  readonly recording?: number;
  readonly all?: boolean;
}

export interface Chosen {
  /** At least one, and exactly one unless `all` was asked for. */
  readonly recordings: readonly Recording[];
  /** What else the user should hear: files that could not be read, and neighbours of a single file. */
  readonly notes: readonly string[];
}

/** Opens the one recording at a path: a single file, or a folder with its pieces joined. */
export async function openRecording(path: string, options: Omit<Choice, "all"> = {}): Promise<Recording> {
  return (await chooseRecordings(path, options)).recordings[0]!;
}

/** The recordings that a command means by a path. Several with no choice made are a `bad-value` that lists them. */
export async function chooseRecordings(path: string, choice: Choice = {}): Promise<Chosen> {
  if (choice.all && choice.recording !== undefined) {
    throw new FormatError("bad-value", "Give either --recording or --all, not both.");
  }
  const found = await findRecordings(path, choice);
  const { recordings } = found;
  if (recordings.length === 0) throw nothingReadable(path, found);
  const notes = [...found.problems.map((problem) => problem.message), ...(await neighboursOf(path))];
  if (choice.all || (choice.recording === undefined && recordings.length === 1)) return { recordings, notes };
  const chosen = recordings[(choice.recording ?? 0) - 1];
  if (chosen) return { recordings: [chosen], notes };
  const list = recordings.map((recording, index) => `\n  ${index + 1}. ${oneLine(path, recording)}`).join("");
  const absent = choice.recording === undefined ? "" : `, so there is no number ${choice.recording}`;
  const message = `${path} holds ${counted(recordings.length, "recording")}${absent}; choose with --recording N or --all:${list}`;
  throw new FormatError("bad-value", message);
}

export function nothingReadable(path: string, { problems }: Found): FormatError {
  const [first] = problems;
  if (!first)
    return new FormatError(
      "no-recording",
      `No Intan recording lies under ${path}; choose a folder with .rhd or .rhs files.`,
    );
  const others =
    problems.length > 1
      ? ` Nothing else there can be read either (${counted(problems.length - 1, "more file")}).`
      : "";
  return new FormatError(first.code, first.message + others);
}

function oneLine(root: string, { path, channels, samples, header, pieces }: Recording): string {
  const name = (relative(root, path) || basename(path)).replace(/\p{Cc}/gu, " ");
  const seconds = (samples / header.sampleRateHz).toFixed(1);
  return `${name} (${counted(channels.amplifier.length, "channel")}, ${seconds} s, ${counted(pieces.length, "piece")})`;
}

/** Goes by names alone: opening thousands of neighbours would make a single file slow. */
async function neighboursOf(path: string): Promise<string[]> {
  const own = basename(path);
  const { base, wallMs } = parsePieceName(own);
  if (wallMs === undefined || !isIntanName(own)) return [];
  const folder = dirname(resolve(path));
  const names = await readdir(folder).catch(() => []);
  const others = names.filter(
    (name) => name !== own && isIntanName(name) && parsePieceName(name).base === base,
  );
  if (others.length === 0) return [];
  return [
    `Only this file was read, not the ${counted(others.length, "neighbour")} named like it; give the folder ${folder} to join pieces.`,
  ];
}
