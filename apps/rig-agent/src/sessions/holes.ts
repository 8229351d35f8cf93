import type { Journal } from "./journal.ts";
import { gapReport } from "./reports.ts";

const CAUSE = "they had not reached the disk when the agent or the disk failed";

/**
 * Puts on record whatever lies between a recording's files and gaps, as a failure can take the report of a gap with it.
 * Gives the timestamp after the last of them, or undefined while a file is still open.
 */
export async function reportHoles(journal: Journal, recording: number): Promise<number | undefined> {
  const { recordings, gaps } = journal.session;
  const { files, firstTimestamp } = recordings[recording]!;
  if (files.some(({ sha256 }) => sha256 === null)) return undefined;
  const stretches = [...files, ...gaps.filter((gap) => gap.recording === recording)];
  let next = firstTimestamp;
  for (const stretch of stretches.sort((a, b) => a.firstTimestamp - b.firstTimestamp)) {
    const samples = stretch.firstTimestamp - next;
    if (samples > 0)
      await journal.note(gapReport({ recording, firstTimestamp: next, samples, cause: CAUSE }));
    next = Math.max(next, stretch.firstTimestamp + (stretch.samples ?? 0));
  }
  return next;
}
