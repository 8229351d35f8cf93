import { readdir, stat } from "node:fs/promises";
import { dirname, join } from "node:path";
import { fileError } from "../format-error.ts";
import { INFO_FILE, TIME_FILE } from "../header/data-files.ts";
import { HeaderReader } from "./header-reader.ts";
import { joinPieces } from "./join-pieces.ts";
import { joinedRecording } from "./joined-recording.ts";
import { isInfoFile, openPiece } from "./open-piece.ts";
import type { OpenOptions, Piece } from "./piece.ts";
import type { PieceSummary, Recording } from "./recording.ts";
import { type Problem, problemAt, walk } from "./walk.ts";

export interface FindOptions extends OpenOptions {
  readonly signal?: AbortSignal;
  /** Hears of each piece once it is measured, and is waited for. */
  readonly onPiece?: (piece: Pick<PieceSummary, "path" | "files">) => void | Promise<void>;
}

export interface Found {
  /** In order of their folders, then of their start times and names. */
  readonly recordings: readonly Recording[];
  readonly problems: readonly Problem[];
}

export const isIntanName = (name: string) => /\.rh[ds]$/i.test(name);

/**
 * Finds every recording under a folder, pieces joined, with one file open at a time. What cannot be read is listed
 * and never stops the search. A file stands for its own piece alone. Only a `path` that is not there is an error.
 */
export async function findRecordings(path: string, options: FindOptions = {}): Promise<Found> {
  const status = await stat(path).catch((error: unknown) => {
    throw fileError("read", path, error);
  });
  const problems: Problem[] = [];
  const pieces: Piece[] = [];
  const headers = new HeaderReader();
  for await (const file of status.isDirectory()
    ? headerFilesUnder(path, problems)
    : [await headerFileFor(path)]) {
    options.signal?.throwIfAborted();
    const piece = await openPiece(file, headers, options).catch((error: unknown) => {
      problems.push(problemAt(file, error));
    });
    if (!piece) continue;
    pieces.push(piece);
    await options.onPiece?.(piece);
  }
  return { recordings: joinPieces(pieces).map(joinedRecording).sort(byPlaceAndTime), problems };
}

async function* headerFilesUnder(root: string, problems: Problem[]): AsyncGenerator<string> {
  for await (const { folder, names } of walk(root, problems)) {
    problems.push(...missingHeaderIn(folder, names));
    for (const name of names.filter(isIntanName)) yield join(folder, name);
  }
}

export function missingHeaderIn(folder: string, names: readonly string[]): Problem[] {
  if (names.some(isIntanName) || !names.includes(TIME_FILE)) return [];
  const message = `${folder} has Intan's .dat files but no ${INFO_FILE} to describe them; copy in the one from this recording, or from another with the same settings.`;
  return [{ path: folder, code: "missing-header", message }];
}

/** A `.dat` file stands for the header beside it. */
async function headerFileFor(path: string): Promise<string> {
  if (!/\.dat$/i.test(path)) return path;
  const info = (await readdir(dirname(path)).catch(() => [])).find(isInfoFile);
  return info ? join(dirname(path), info) : path;
}

function byPlaceAndTime(a: Recording, b: Recording): number {
  const key = ({ path, startTime }: Recording) => `${dirname(path)}\0${startTime?.local ?? ""}\0${path}`;
  return key(a) < key(b) ? -1 : 1;
}
