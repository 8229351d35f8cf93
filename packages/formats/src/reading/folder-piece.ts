import { basename, dirname, resolve } from "node:path";
import { TIME_FILE } from "../header/data-files.ts";
import { bySignalType } from "../header/signals.ts";
import { parsePieceName } from "../piece-name.ts";
import type { FolderContents, SizedFile } from "./folder-contents.ts";
import { FolderReader } from "./folder-reader.ts";
import type { StoredHeader } from "./header-reader.ts";
import type { OpenOptions, Piece } from "./piece.ts";
import type { Warning } from "./recording.ts";
import { endOf, findRuns, type Run } from "./runs.ts";
import { SourceFile } from "./source-file.ts";
import { counted, cutShort, garbled, listed } from "./warnings.ts";

interface Length extends SizedFile {
  readonly bytesPerSample: number;
}

const samplesOf = (file: Length) => Math.floor(file.bytes / file.bytesPerSample);

/** Measures a folder of `.dat` files. Its length is that of the shortest; an empty file beside full ones counts as missing. */
export async function openFolderPiece(
  info: SizedFile,
  stored: StoredHeader,
  contents: FolderContents,
  { thorough }: OpenOptions,
): Promise<Piece> {
  const path = dirname(info.path);
  const fullName = resolve(path);
  const all = contents.time ? [contents.time, ...contents.found] : contents.found;
  const isUsable = all.some((file) => file.bytes > 0) ? (file: SizedFile) => file.bytes > 0 : () => true;
  const found = contents.found.filter(isUsable);
  const time = contents.time && isUsable(contents.time) ? contents.time : undefined;
  const lengths = once([
    ...(time ? [{ ...time, bytesPerSample: 4 }] : []),
    ...found.map(({ path, bytes, width }) => ({ path, bytes, bytesPerSample: 2 * width })),
  ]);
  const samples = lengths.reduce((least, file) => Math.min(least, samplesOf(file)), Infinity);
  const timed = time ? await readRuns(time.path, samples, stored, thorough) : [];
  const timingAssumed = timed.length === 0 && samples > 0;
  const runs = timingAssumed ? [{ start: 0, samples, timestamp: 0 }] : timed;
  const spareAfter = (kept: number) =>
    lengths.reduce((sum, file) => sum + file.bytes - kept * file.bytesPerSample, 0);
  const unequal = unequalLengths(fullName, lengths);
  const empty = contents.found.filter((file) => !isUsable(file)).map((file) => `${file.name} (empty)`);
  return {
    path,
    name: parsePieceName(basename(fullName)),
    layout: contents.layout,
    stored,
    channels: bySignalType((type) =>
      found.filter((file) => file.type === type).flatMap((file) => file.channels),
    ),
    runs,
    files: once([info, ...all]).map(({ path, bytes }) => ({ path, bytes })),
    spareBytes: spareAfter(endOf(runs)),
    warnings: [
      ...missingFiles(fullName, [...contents.missing, ...empty]),
      ...(timingAssumed ? [assumedTiming(fullName, time ? "garbled" : "missing or empty")] : []),
      ...(unequal.length > 0 ? unequal : cutShort(fullName, spareAfter(samples), "sample")),
      ...garbled(fullName, samples, runs),
    ],
    reader: () => new FolderReader(stored.header, contents.layout, found),
  };
}

function once<File extends SizedFile>(files: readonly File[]): File[] {
  return [...new Map(files.map((file) => [file.path, file])).values()];
}

async function readRuns(
  path: string,
  samples: number,
  stored: StoredHeader,
  thorough?: boolean,
): Promise<Run[]> {
  const file = new SourceFile(path);
  const read = async (start: number, count: number) => {
    const timestamps = new Int32Array(count);
    await file.read(timestamps, 4 * start);
    return timestamps;
  };
  try {
    return await findRuns(
      { samples, samplesPerBlock: stored.shape.samples, bytesPerSample: 4, read },
      thorough,
    );
  } finally {
    await file.close();
  }
}

function missingFiles(folder: string, names: readonly string[]): Warning[] {
  if (names.length === 0) return [];
  const message = `${basename(folder)} is missing ${listed(names)}; those channels cannot be read.`;
  return [{ code: "missing-file", message }];
}

function assumedTiming(folder: string, state: string): Warning {
  const message = `${TIME_FILE} in ${basename(folder)} is ${state}, so timing is assumed: from 0, with no gaps.`;
  return { code: "timing-assumed", message };
}

function unequalLengths(folder: string, files: readonly Length[]): Warning[] {
  const lengths = [...new Set(files.map(samplesOf))].sort((a, b) => a - b);
  if (lengths.length < 2) return [];
  const groups = lengths.map((samples) => {
    const names = files.filter((file) => samplesOf(file) === samples).map((file) => basename(file.path));
    return `${counted(samples, "sample")} in ${listed(names)}`;
  });
  const message = `The files in ${basename(folder)} differ in length, so reading stops at the shortest: ${groups.join("; ")}.`;
  return [{ code: "unequal-lengths", message }];
}
