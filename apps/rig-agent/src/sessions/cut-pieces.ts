import { readdir, readFile, stat } from "node:fs/promises";
import { join } from "node:path";
import {
  appendChecksums,
  CHECKSUMS_FILE,
  closeCutPiece,
  openRecording,
  parseChecksums,
} from "@rigdeck/formats";
import { formatBytes, type Session, type SessionFile } from "@rigdeck/protocol";
import { notice } from "../reporter.ts";
import type { Journal } from "./journal.ts";
import { closedReport, pieceOf, startedReport } from "./reports.ts";

const PIECE_NAME = /_\d{6}_\d{6}(_\d+)?(\.rhd)?$/;

export interface CutPiece {
  piece: string;
  recording: number;
  firstTimestamp: number;
}

function endOf({ files, firstTimestamp }: Session["recordings"][number]): number {
  return files.reduce((end, file) => Math.max(end, file.firstTimestamp + file.samples), firstTimestamp);
}

/** Undefined for a piece that holds no sample. */
async function peek(path: string) {
  const found = await openRecording(path).catch(() => undefined);
  if (!found || found.firstTimestamp === null) return undefined;
  const { firstTimestamp, samples, header } = found;
  const startedAtUtcMs = (await stat(path)).mtimeMs - (1000 * samples) / header.sampleRateHz;
  return { firstTimestamp, samples, startedAtUtcMs };
}

/**
 * The pieces that are listed as open, and those that the journal never heard of. One of these whose timestamps do not
 * follow on from the last recording's begins a new one, which is put on record here.
 */
export async function findCutPieces(journal: Journal): Promise<CutPiece[]> {
  const { folder } = journal;
  const listed = journal.session.recordings.flatMap(({ files }, recording) =>
    files.map(({ path, firstTimestamp, sha256 }) => ({
      piece: pieceOf(path),
      recording,
      firstTimestamp,
      sha256,
    })),
  );
  const byPiece = new Map(listed.map((file) => [file.piece, file]));
  const cut: CutPiece[] = [...byPiece.values()].filter(({ sha256 }) => sha256 === null);
  const strays = (await readdir(folder)).filter((name) => PIECE_NAME.test(name) && !byPiece.has(name));

  for (const piece of strays.sort()) {
    const { recordings } = journal.session;
    const recording = recordings.length - 1;
    const before = cut.findLast((each) => each.recording === recording);
    const cutEnd = before
      ? before.firstTimestamp + ((await peek(join(folder, before.piece)))?.samples ?? 0)
      : -Infinity;
    const end = Math.max(cutEnd, recording < 0 ? 0 : endOf(recordings[recording]!));
    const found = await peek(join(folder, piece));
    // A file holds its timestamps modulo 2^32.
    const ahead = found ? (found.firstTimestamp - end) | 0 : 0;
    if (!found || (recording >= 0 && ahead >= 0)) {
      cut.push({ piece, recording, firstTimestamp: end + ahead });
    } else {
      const { firstTimestamp, startedAtUtcMs } = found;
      await journal.note(startedReport(recording + 1, firstTimestamp, startedAtUtcMs));
      cut.push({ piece, recording: recording + 1, firstTimestamp });
    }
  }
  return cut;
}

/** Of the closed files that `SHA256SUMS` lacks. */
export async function addMissingChecksums(folder: string, files: readonly SessionFile[]): Promise<void> {
  const text = await readFile(join(folder, CHECKSUMS_FILE), "utf8").catch(() => "");
  const listed = new Set(parseChecksums(text).checksums.map(({ path }) => path));
  const missing = files.flatMap(({ path, sha256 }) => (sha256 && !listed.has(path) ? { path, sha256 } : []));
  if (missing.length > 0) appendChecksums(folder, missing);
}

export async function closePiece(journal: Journal, cut: CutPiece): Promise<void> {
  const { piece, recording } = cut;
  const closed = await closeCutPiece(journal.folder, cut);
  const files = closed.files.map(({ piece: _, ...file }) => file);
  await addMissingChecksums(journal.folder, files);
  const spare =
    closed.spareBytes > 0
      ? `; ${formatBytes(closed.spareBytes)} that make no whole block are kept in .spare files`
      : "";
  if (files.length > 0) {
    await journal.note(closedReport(recording, files));
    await journal.note(
      notice(
        "warning",
        "file-repaired",
        `${piece} was left open, and has been closed at its last whole block${spare}.`,
      ),
    );
  } else {
    const message = `${piece} was left open before it held a whole block${spare}.`;
    await journal.note({ level: "warning", message, body: { kind: "piece-discarded", recording, piece } });
  }
}
