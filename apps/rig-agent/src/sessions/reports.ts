import { formatBytes, formatCount, type Gap, isoWithOffset, type SessionFile } from "@rigdeck/protocol";
import type { Report } from "../reporter.ts";

/** The `.rhd` file, or the folder of `.dat` files, that a file is or lies in. */
export const pieceOf = (path: string) => path.split("/")[0]!;

export function startedReport(recording: number, firstTimestamp: number, startedAtUtcMs: number): Report {
  return {
    level: "info",
    message: `Recording ${recording + 1} began.`,
    position: { recording, timestamp: firstTimestamp },
    body: { kind: "recording-started", recording, startedAt: isoWithOffset(startedAtUtcMs), firstTimestamp },
  };
}

/** `files` are those of one piece, here and in `closedReport`. */
export function openedReport(recording: number, files: SessionFile[]): Report {
  const { path, firstTimestamp } = files[0]!;
  return {
    level: "info",
    message: `Opened ${pieceOf(path)}.`,
    position: { recording, timestamp: firstTimestamp },
    body: { kind: "files-opened", recording, files },
  };
}

export function closedReport(recording: number, files: SessionFile[]): Report {
  const { path, firstTimestamp, samples } = files[0]!;
  const bytes = files.reduce((sum, file) => sum + file.bytes, 0);
  return {
    level: "info",
    message: `Closed ${pieceOf(path)} (${formatBytes(bytes)}).`,
    position: { recording, timestamp: firstTimestamp + samples },
    body: { kind: "files-closed", recording, samples, files },
  };
}

export function gapReport(gap: Gap): Report {
  const { recording, firstTimestamp, samples, cause } = gap;
  return {
    level: "fault",
    message:
      samples === null
        ? `The recording broke off. ${cause}`
        : `Lost ${formatCount(samples, "sample")}: ${cause}.`,
    position: { recording, timestamp: firstTimestamp },
    body: { kind: "gap", gap },
  };
}
