import { stat } from "node:fs/promises";
import { basename, dirname, resolve } from "node:path";
import { hashFile } from "../checksums.ts";
import { systemCode } from "../format-error.ts";
import { nothingReadable } from "../reading/choose-recordings.ts";
import { findRecordings } from "../reading/find-recordings.ts";
import { isInfoFile } from "../reading/open-piece.ts";
import type { PieceSummary, Recording } from "../reading/recording.ts";
import { type Problem, problemAt } from "../reading/walk.ts";
import { type Expectation, survey } from "./survey.ts";

export interface VerifyOptions {
  readonly signal?: AbortSignal;
  readonly onProgress?: (fraction: number) => void;
}

export interface Verdict {
  readonly ok: boolean;
  readonly recordings: number;
  /** The recordings' files, and how many of them have no checksum to be held to. */
  readonly files: number;
  readonly filesWithoutChecksum: number;
  readonly bytes: number;
  readonly problems: readonly Problem[];
}

/**
 * Reads everything under a path and reports what is wrong with its structure, its timestamps, its checksums and,
 * in a session's folder, its agreement with `session.json`. A path with nothing to check is an error.
 */
export async function verify(path: string, { signal, onProgress }: VerifyOptions = {}): Promise<Verdict> {
  const root = await wholePieceAt(resolve(path));
  const surveyed = await survey(root);
  const listed = new Set(surveyed.expectations.map(({ path }) => path));
  let bytes = 0;
  const advance = (count: number) => {
    signal?.throwIfAborted();
    bytes += count;
    onProgress?.(bytes / surveyed.dataBytes);
  };
  const hashes = new Map<string, string | Problem>();
  const hashOf = async (file: string) => {
    const hash = hashes.get(file) ?? (await hashOrProblem(file, advance));
    signal?.throwIfAborted();
    hashes.set(file, hash);
    return hash;
  };
  // Hashing a piece straight after its timestamps were read finds it still in the system's cache.
  const onPiece = async (piece: Pick<PieceSummary, "path" | "files">) => {
    for (const file of piece.files) {
      const alreadyRead = file.path === piece.path;
      if (alreadyRead && !listed.has(file.path)) advance(file.bytes);
      else await hashOf(file.path);
    }
  };

  const found = await findRecordings(root, { thorough: true, signal, onPiece });
  const pieces = found.recordings.flatMap((recording) => recording.pieces);
  const problems = [...surveyed.problems, ...found.problems, ...found.recordings.flatMap(warningsOf)];
  const expectations = [...surveyed.expectations];
  for (const folder of surveyed.sessionFolders) {
    const { checkSession } = await import("./session-check.ts");
    const session = await checkSession(folder, pieces);
    problems.push(...session.problems);
    expectations.push(...session.expectations);
  }
  const checked = new Set(expectations.map(({ path }) => path));
  for (const file of checked) await hashOf(file);
  problems.push(...checksumProblems(hashes, expectations));
  if (pieces.length + problems.length + surveyed.sessionFolders.length === 0)
    throw nothingReadable(path, found);

  const files = pieces.flatMap((piece) => piece.files);
  return {
    ok: problems.length === 0,
    recordings: found.recordings.length,
    files: files.length,
    filesWithoutChecksum: files.filter((file) => !checked.has(file.path)).length,
    bytes,
    problems,
  };
}

/** `info.rhd` and a `.dat` file stand for their folder, whose other files are read with them. */
async function wholePieceAt(path: string): Promise<string> {
  const isFile = (await stat(path).catch(() => undefined))?.isFile();
  return isFile && (isInfoFile(basename(path)) || /\.dat$/i.test(path)) ? dirname(path) : path;
}

function warningsOf({ path, warnings }: Recording): Problem[] {
  return warnings.map(({ code, message }) => {
    const namesNoFile = code === "gap" || code === "restart";
    return { path, code, message: `In ${namesNoFile ? path : dirname(path)}: ${message}` };
  });
}

async function hashOrProblem(path: string, onBytes: (bytes: number) => void): Promise<string | Problem> {
  try {
    if (!(await stat(path)).isFile())
      return { path, code: "missing-file", message: `${path} is not an ordinary file.` };
    return await hashFile(path, onBytes);
  } catch (error) {
    if (systemCode(error) !== "ENOENT") return problemAt(path, error);
    return { path, code: "missing-file", message: `${path} has a checksum on record but is missing.` };
  }
}

/** At most one for each file. */
function checksumProblems(
  hashes: Map<string, string | Problem>,
  expectations: readonly Expectation[],
): Problem[] {
  const problems = new Map<string, Problem>();
  for (const [path, hash] of hashes) if (typeof hash !== "string") problems.set(path, hash);
  for (const { path, sha256, source } of expectations) {
    if (problems.has(path) || hashes.get(path) === sha256) continue;
    const message = `${path} does not match its checksum in ${source}; restore it from another copy.`;
    problems.set(path, { path, code: "checksum-mismatch", message });
  }
  return [...problems.values()];
}
