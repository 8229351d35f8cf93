import { existsSync } from "node:fs";
import { mkdir, readdir, rename, rm, rmdir, stat } from "node:fs/promises";
import { basename, dirname, join, relative, resolve, sep } from "node:path";
import { appendChecksums } from "../checksums.ts";
import { FormatError, fileError, systemCode } from "../format-error.ts";
import { samplesPerBlock } from "../header/signals.ts";
import { nothingReadable, openRecording } from "../reading/choose-recordings.ts";
import { findRecordings } from "../reading/find-recordings.ts";
import type { PieceSummary } from "../reading/recording.ts";
import { counted } from "../reading/warnings.ts";
import { copyRecording } from "../writing/copy-recording.ts";
import type { ClosedFile } from "../writing/piece-files.ts";

export interface RepairOptions {
  readonly signal?: AbortSignal;
  readonly onProgress?: (fraction: number) => void;
}

export interface Repair {
  /** The files and folders written, relative to the destination. */
  readonly pieces: readonly string[];
  readonly samples: number;
  /** A sentence for everything of the original that the copy lacks. */
  readonly leftOut: readonly string[];
  /** Gaps and other doubts that no copy can mend. */
  readonly warnings: readonly string[];
}

const LOSSES = ["cut-short", "garbled", "missing-file", "unequal-lengths", "header-only"];

/**
 * Copies every recording under `path` into the new or empty folder `destination` in a form that other readers accept:
 * whole blocks, equal lengths, a new piece at each jump in time, and `SHA256SUMS`. It only reads the original, and
 * a failure leaves nothing behind.
 */
export async function repair(
  path: string,
  destination: string,
  options: RepairOptions = {},
): Promise<Repair> {
  await requireUnused(destination);
  const found = await findRecordings(path, { signal: options.signal });
  if (found.recordings.length === 0) throw nothingReadable(path, found);
  const pieces = found.recordings.flatMap((recording) => recording.pieces);
  const total = pieces.reduce((sum, piece) => sum + piece.samples, 0);
  const root = (await stat(path)).isDirectory() ? path : dirname(path);
  const report = {
    samples: 0,
    leftOut: found.problems.map(({ message }) => message),
    warnings: [] as string[],
  };
  const files: ClosedFile[] = [];
  await buildFolder(destination, async (partial) => {
    for (const piece of pieces) {
      const place = relative(root, piece.path) === "" ? "" : relative(root, dirname(piece.path));
      const onProgress = (samples: number) => options.onProgress?.((report.samples + samples) / total);
      const copy = await repairPiece(piece, join(partial, place), { signal: options.signal, onProgress });
      const placed = (name: string) => join(place, name).replaceAll(sep, "/");
      files.push(
        ...copy.files.map((file) => ({ ...file, path: placed(file.path), piece: placed(file.piece) })),
      );
      report.samples += copy.samples;
      report.leftOut.push(...copy.leftOut);
      report.warnings.push(...copy.warnings);
    }
    if (files.length === 0)
      throw new FormatError("no-samples", `Nothing in ${path} can be repaired: ${report.leftOut[0]}`);
    appendChecksums(partial, files);
  });
  return { pieces: [...new Set(files.map((file) => file.piece))], ...report };
}

/** Each piece is opened alone, so that it keeps its own name and header. */
async function repairPiece(
  piece: PieceSummary,
  folder: string,
  options: { signal?: AbortSignal; onProgress: (samples: number) => void },
) {
  const recording = await openRecording(piece.files[0]!.path, { thorough: true });
  const { layout, header } = recording;
  const name = basename(resolve(piece.path));
  const leftOut = recording.warnings
    .filter(({ code }) => LOSSES.includes(code))
    .map(({ message }) => message);
  const warnings = recording.warnings
    .filter(({ code }) => !LOSSES.includes(code))
    .map(({ message }) => `${name}: ${message}`);
  const nothing = { files: [], samples: 0 };
  if (layout === "header-only") return { ...nothing, leftOut, warnings };
  if (header.stimulation) {
    return {
      ...nothing,
      leftOut: [`${name} is an .rhs, which cannot be written; export it instead.`],
      warnings: [],
    };
  }
  await mkdir(folder, { recursive: true });
  const copy = await copyRecording(recording, { ...options, folder, layout }).catch((error: unknown) => {
    if (systemCode(error) !== "no-samples") throw error;
    return nothing;
  });
  const dropped = recording.samples - copy.samples;
  if (dropped > 0)
    leftOut.push(
      `${name} has ${counted(dropped, "sample")} outside any whole, unbroken block of ${samplesPerBlock(header)}.`,
    );
  if (copy.samples === 0 && leftOut.length === 0) leftOut.push(`${name} holds no samples.`);
  return { ...copy, leftOut, warnings };
}

async function requireUnused(destination: string): Promise<void> {
  const isUsed = await readdir(destination).then(
    (names) => names.length > 0,
    () =>
      stat(destination).then(
        () => true,
        () => false,
      ),
  );
  if (isUsed)
    throw new FormatError("exists", `${destination} is already in use; name a new or empty folder.`);
}

/**
 * Fills a folder under another name, so that `destination` is either complete or as it was. An empty one that
 * exists is kept and not replaced: it may be a mounted disk, or the folder that the user's shell is in.
 */
async function buildFolder(destination: string, fill: (partial: string) => Promise<void>): Promise<void> {
  const target = resolve(destination);
  const exists = existsSync(target);
  const partial = exists
    ? join(target, `.rigdeck-repair-${process.pid}`)
    : `${target}.${process.pid}.partial`;
  const made = [partial];
  try {
    await mkdir(partial, { recursive: true });
    await fill(partial);
    if (!exists) return await rename(partial, target);
    for (const name of await readdir(partial)) {
      await rename(join(partial, name), join(target, name));
      made.push(join(target, name));
    }
    await rmdir(partial);
  } catch (error) {
    for (const path of made) await rm(path, { recursive: true, force: true }).catch(() => {});
    throw error instanceof Error && error.name === "AbortError"
      ? error
      : fileError("write", destination, error);
  }
}
