import { mkdir } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import { FormatError } from "../format-error.ts";
import type { Recording } from "../reading/recording.ts";
import { nameOf } from "./background.ts";
import type { ExportFormat } from "./formats.ts";
import { writeLayout } from "./intan-layout.ts";
import { type Job, planJob } from "./job.ts";
import { writeMat } from "./mat/write-mat.ts";
import { writeNeuroscope } from "./neuroscope.ts";
import { checkOptions, type ExportOptions } from "./options.ts";
import { writeRaw } from "./raw.ts";
import { type Target, writeStaged } from "./staging.ts";
import { checkTimeZone } from "./start-time.ts";

export interface ExportResult {
  /** The paths of all that was written. */
  files: string[];
  /** What a person should know: gaps, damage, guesses, and what the format has no place for. */
  warnings: string[];
}

/** A format without an extension fills a folder. */
const WRITERS: Record<ExportFormat, { extension?: string; write(job: Job, path: string): Promise<void> }> = {
  raw: { extension: ".dat", write: writeRaw },
  nwb: {
    extension: ".nwb",
    write: async (job, path) => (await import("./nwb/write-nwb.ts")).writeNwb(job, path),
  },
  mat: { extension: ".mat", write: writeMat },
  traditional: { write: (job, folder) => writeLayout(job, folder, "traditional") },
  "per-signal": { write: (job, folder) => writeLayout(job, folder, "per-signal") },
  "per-channel": { write: (job, folder) => writeLayout(job, folder, "per-channel") },
  neuroscope: { write: writeNeuroscope },
};

/**
 * Exports a recording, in bounded memory. A list of recordings goes into one folder, each under its own name.
 * Either everything is written or nothing is. Failures are `FormatError`s, with codes such as `bad-value`,
 * `exists`, `into-source`, `too-large`, `disk-full` and `cancelled`.
 */
export async function exportRecording(
  source: Recording | Recording[],
  options: ExportOptions,
): Promise<ExportResult> {
  checkOptions(options);
  if (options.timeZone !== undefined) await checkTimeZone(options.timeZone);
  const isList = Array.isArray(source);
  if (isList && options.startTime) {
    throw new FormatError(
      "bad-value",
      "One start time cannot fit several recordings; export them one by one.",
    );
  }
  const warnings = new Set<string>();
  const jobs = await planJobs(isList ? source : [source], options, warnings);
  const { extension, write } = WRITERS[options.format];
  const destination = resolve(options.destination);
  const oneFile = extension && !isList ? basename(destination) : undefined;
  if (oneFile !== undefined && /[\\/]$/.test(options.destination)) {
    const message = `${options.destination} names a folder; name a file, such as ${join(options.destination, `export${extension}`)}.`;
    throw new FormatError("bad-value", message);
  }
  const target: Target = {
    folder: oneFile ? dirname(destination) : destination,
    names: oneFile ? [oneFile, ...(options.format === "raw" ? [`${oneFile}.json`] : [])] : undefined,
    force: options.force ?? false,
    sources: jobs.flatMap(placesOf),
    signal: options.signal,
  };
  const names = isList ? uniqueNames(source).map((name) => name + (extension ?? "")) : [oneFile ?? ""];
  const files = await writeStaged(target, async (staging) => {
    for (const [index, job] of jobs.entries()) {
      const path = join(staging, names[index]!);
      if (!extension) await mkdir(path, { recursive: true });
      await write(job, path);
    }
  });
  return { files, warnings: [...warnings] };
}

async function planJobs(
  recordings: Recording[],
  options: ExportOptions,
  warnings: Set<string>,
): Promise<Job[]> {
  const totalSamples = recordings.reduce((sum, recording) => sum + recording.samples, 0);
  const jobs: Job[] = [];
  const aligner =
    options.alignTo === undefined
      ? undefined
      : await (await import("./align-export.ts")).ExportAligner.to(options.alignTo, {
          signal: options.signal,
          warn: (message) => warnings.add(message),
        });
  let earlierSamples = 0;
  for (const recording of recordings) {
    const before = earlierSamples;
    earlierSamples += recording.samples;
    const warn = (message: string) =>
      warnings.add(recordings.length > 1 ? `${nameOf(recording)}: ${message}` : message);
    const progress = (fraction: number) => {
      options.signal?.throwIfAborted();
      options.onProgress?.((before + fraction * recording.samples) / totalSamples);
    };
    const job = await planJob(recording, options, { warn, progress });
    jobs.push((await aligner?.align(job)) ?? job);
  }
  return jobs;
}

/** A recording's files, the folders of a folder layout, and its session's folder. */
function placesOf({ recording, background }: Job): string[] {
  const pieces = recording.pieces.flatMap((piece) => [piece.path, ...piece.files.map((file) => file.path)]);
  return background.origin ? [...pieces, background.origin.folder] : pieces;
}

function uniqueNames(recordings: Recording[]): string[] {
  const names = recordings.map(nameOf);
  const clash = new Set(names.map((name) => name.toLowerCase())).size < names.length;
  return clash ? names.map((name, index) => `${index + 1}-${name}`) : names;
}
