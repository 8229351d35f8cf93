import { readdir, readFile } from "node:fs/promises";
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
import { closedReport, pieceOf } from "./reports.ts";

const PIECE_NAME = /_\d{6}_\d{6}(_\d+)?(\.rhd)?$/;

export interface CutPiece {
  piece: string;
  recording: number;
  /** Unknown if the crash came before the journal had heard of the piece. */
  firstTimestamp?: number;
}

function endOf({ files, firstTimestamp }: Session["recordings"][number]): number {
  return files.reduce((end, file) => Math.max(end, file.firstTimestamp + file.samples), firstTimestamp);
}

/** The pieces that are listed as open, or not listed at all. */
export async function findCutPieces(folder: string, { recordings }: Session): Promise<CutPiece[]> {
  const listed = new Map(
    recordings.flatMap(({ files }, recording) =>
      files.map((file) => [pieceOf(file.path), { recording, file }]),
    ),
  );
  const onDisk = (await readdir(folder)).filter((name) => PIECE_NAME.test(name));
  return [...new Set([...listed.keys(), ...onDisk.sort()])].flatMap((piece) => {
    const known = listed.get(piece);
    if (known?.file.sha256) return [];
    return [
      {
        piece,
        recording: known?.recording ?? recordings.length - 1,
        firstTimestamp: known?.file.firstTimestamp,
      },
    ];
  });
}

/** The file holds its first timestamp modulo 2^32; it is the first such value from the recording's known end on. */
async function firstTimestampOf(
  journal: Journal,
  { piece, recording, firstTimestamp }: CutPiece,
): Promise<number> {
  if (firstTimestamp !== undefined) return firstTimestamp;
  const known = journal.session.recordings[recording];
  const end = known ? endOf(known) : 0;
  const stored = await openRecording(join(journal.folder, piece)).then(
    (found) => found.firstTimestamp,
    () => null,
  );
  return stored === null ? end : end + ((stored - end) >>> 0);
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
  const closed = await closeCutPiece(journal.folder, {
    piece,
    firstTimestamp: await firstTimestampOf(journal, cut),
  });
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
