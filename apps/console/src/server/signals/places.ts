import { posix } from "node:path";
import type { PlacedPiece, SampleRange, Session } from "@rigdeck/protocol";

/** A recording on its session's time axis, which starts at its first sample or, if it was armed, when it was. */
export interface PlacedRecording {
  readonly index: number;
  readonly startSeconds: number;
  /** From its first sample to its last, gaps included. */
  readonly samples: number;
  readonly firstTimestamp: number;
  /** How its samples map to the console's clock; null for an old recording. `errorMs` is null without a bound. */
  readonly clock: { firstUtcMs: number; driftPpm: number; errorMs: number | null } | null;
  /** Its rig is still writing it. */
  readonly growing: boolean;
  readonly pieces: readonly PlacedPiece[];
}

export const isHeaderFile = (path: string) => /\.rh[ds]$/i.test(path);

export const piecesWithin = ({ pieces }: PlacedRecording, [from, to]: SampleRange) =>
  pieces.filter(({ range }) => range[0] < to && range[1] > from);

/** An open piece has no length yet, so it gets the samples that the rig has written beyond those of closed files. */
function piecesOf(
  { files, firstTimestamp }: Session["recordings"][number],
  openSamples: number,
): PlacedPiece[] {
  const inFolder = new Map<string, number>();
  for (const { path, samples } of files) {
    if (!isHeaderFile(path))
      inFolder.set(posix.dirname(path), Math.max(samples, inFolder.get(posix.dirname(path)) ?? 0));
  }
  return files
    .filter(({ path }) => isHeaderFile(path))
    .map((file): PlacedPiece => {
      const start = file.firstTimestamp - firstTimestamp;
      const samples =
        file.sha256 === null ? openSamples : (inFolder.get(posix.dirname(file.path)) ?? file.samples);
      return { path: file.path, range: [start, start + samples] };
    })
    .filter(({ range }) => range[0] >= 0 && range[1] > range[0])
    .sort((a, b) => a.range[0] - b.range[0]);
}

type Placeable = Pick<Session, "recordings" | "samples" | "status" | "armed" | "startedAt">;

/** Places a session's recordings by what the catalog knows, without opening a file. */
export function placeRecordings(session: Placeable): { zeroUtcMs: number; recordings: PlacedRecording[] } {
  const { recordings, armed, status } = session;
  const openSamples = session.samples - recordings.reduce((sum, { samples }) => sum + samples, 0);
  const startOf = ({ clockFit, startedAt }: Session["recordings"][number]) =>
    clockFit?.firstUtcMs ?? Date.parse(startedAt);
  const first = recordings[0];
  const waitedMs =
    first && armed ? Math.max(0, Date.parse(first.startedAt) - Date.parse(session.startedAt)) : 0;
  const zeroUtcMs = first ? startOf(first) - waitedMs : Date.parse(session.startedAt);

  const placed = recordings.map((recording, index): PlacedRecording => {
    const { clockFit: fit, firstTimestamp } = recording;
    const pieces = piecesOf(recording, openSamples);
    // Times by the console's clock and by the rig's own must not be mixed.
    const sameClock = (fit?.clock ?? "rig") === (first!.clockFit?.clock ?? "rig");
    const sinceFirstMs = sameClock
      ? startOf(recording) - startOf(first!)
      : Date.parse(recording.startedAt) - Date.parse(first!.startedAt);
    return {
      ...{ index, firstTimestamp, pieces },
      startSeconds: Math.max(0, waitedMs + sinceFirstMs) / 1000,
      samples: pieces.at(-1)?.range[1] ?? 0,
      clock: {
        firstUtcMs: startOf(recording),
        driftPpm: fit?.driftPpm ?? 0,
        errorMs: fit?.clock === "console" ? fit.errorMs : null,
      },
      growing: status === "recording" && index === recordings.length - 1,
    };
  });
  return { zeroUtcMs, recordings: placed.filter(({ samples }) => samples > 0) };
}
