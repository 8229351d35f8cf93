import type { CutPiece } from "./cut-pieces.ts";
import type { Journal } from "./journal.ts";
import { gapReport } from "./reports.ts";

const CAUSE = "they had not reached the disk when the agent or the disk failed";
const KILLED = "The agent was killed, or its computer lost power.";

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

/** For a recording that a killed agent left: its holes, and that it broke off. `pieces` were found open. */
export async function reportBreak(journal: Journal, recording: number, pieces: CutPiece[]): Promise<void> {
  const firstTimestamp = await reportHoles(journal, recording);
  const { gaps, armed } = journal.session;
  if (firstTimestamp === undefined) return;
  if (gaps.some((gap) => gap.recording === recording && gap.samples === null)) return;
  // An armed session's recordings end by themselves, unless the crash found one open.
  if (armed && !pieces.some((cut) => cut.recording === recording)) return;
  await journal.note(gapReport({ recording, firstTimestamp, samples: null, cause: KILLED }));
}
