import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { ListedFile, Session } from "./evidence.ts";
import { readCounterFile } from "./rhd.ts";

/** That a file holds the right samples, and just those that its session says. */
export function* checkFile(folder: string, listed: ListedFile): Generator<string> {
  const path = join(folder, listed.path);
  try {
    const found = readCounterFile(path);
    // Files hold timestamps modulo 2^32.
    if (found.firstTimestamp !== (listed.firstTimestamp | 0) || found.samples !== listed.samples)
      yield `${path} holds ${found.samples} samples from ${found.firstTimestamp}, and its session says otherwise`;
    if (found.sha256 !== listed.sha256) yield `${path} does not have its session's checksum`;
    if (!readFileSync(join(folder, "SHA256SUMS"), "utf8").includes(`${found.sha256}  ${listed.path}\n`))
      yield `${path} is not in SHA256SUMS`;
  } catch (error) {
    yield `${path}: ${(error as Error).message}`;
  }
}

/** That files and gaps follow each other without a hole or an overlap, and that every break is a gap too. */
export function* checkCoverage({ id, recordings, gaps, samples }: Session): Generator<string> {
  for (const [index, { firstTimestamp, files }] of recordings.entries()) {
    const ownGaps = gaps.filter(({ recording }) => recording === index);
    const order = ({ firstTimestamp, samples }: ListedFile | Session["gaps"][number]) =>
      firstTimestamp + (samples === null ? 0.5 : 0);
    const stretches = [...files, ...ownGaps].sort((a, b) => order(a) - order(b));
    let next = firstTimestamp;
    for (const stretch of stretches) {
      if (stretch.firstTimestamp !== next)
        yield `${id}: recording ${index} reaches ${next}, and goes on at ${stretch.firstTimestamp}`;
      next = stretch.firstTimestamp + (stretch.samples ?? 0);
    }
    if (index < recordings.length - 1 && stretches.at(-1)?.samples !== null)
      yield `${id}: no gap stands between recordings ${index} and ${index + 1}`;
  }
  const inFiles = recordings.flatMap(({ files }) => files).reduce((sum, file) => sum + file.samples, 0);
  if (inFiles !== samples) yield `${id} claims ${samples} samples, and its files have ${inFiles}`;
}

/** Rule 1: every sample in every file is the right one, and every missing one lies in a reported gap. */
export function* checkSamples(folder: string, session: Session): Generator<string> {
  const listed = session.recordings.flatMap(({ files }) => files);
  for (const name of readdirSync(folder).filter((name) => name.endsWith(".rhd"))) {
    if (!listed.some(({ path }) => path === name)) yield `${join(folder, name)} is in no recording`;
  }
  for (const file of listed) yield* checkFile(folder, file);
  yield* checkCoverage(session);
}
