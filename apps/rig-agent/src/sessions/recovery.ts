import { readdir, readFile, stat } from "node:fs/promises";
import { join } from "node:path";
import {
  appendChecksums,
  CHECKSUMS_FILE,
  closeCutPiece,
  openRecording,
  parseChecksums,
} from "@rigdeck/formats";
import { formatBytes, formatDuration, messageOf, type Session, type SessionFile } from "@rigdeck/protocol";
import { notice, type Reporter } from "../reporter.ts";
import type { Writer } from "../writing/writer.ts";
import { ActiveSession, type Ending } from "./active-session.ts";
import { Journal } from "./journal.ts";
import { closedReport, gapReport, pieceOf } from "./reports.ts";

/** A session with no planned end is not resumed after longer than this: whoever started it has moved on. */
const MAX_PAUSE_SECONDS = 24 * 3600;
const PIECE_NAME = /_\d{6}_\d{6}(_\d+)?(\.rhd)?$/;

interface CutPiece {
  piece: string;
  recording: number;
  /** Unknown if the crash came before the journal had heard of the piece. */
  firstTimestamp?: number;
}

function endOf({ files, firstTimestamp }: Session["recordings"][number]): number {
  return files.reduce((end, file) => Math.max(end, file.firstTimestamp + file.samples), firstTimestamp);
}

async function findCutPieces(folder: string, { recordings }: Session): Promise<CutPiece[]> {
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

async function addMissingChecksums(
  folder: string,
  files: readonly { path: string; sha256: string }[],
): Promise<void> {
  const text = await readFile(join(folder, CHECKSUMS_FILE), "utf8").catch(() => "");
  const listed = new Set(parseChecksums(text).checksums.map(({ path }) => path));
  const missing = files.filter(({ path }) => !listed.has(path));
  if (missing.length > 0) appendChecksums(folder, missing);
}

async function closePiece(journal: Journal, cut: CutPiece): Promise<void> {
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

async function closeLeftovers(journal: Journal, pieces: CutPiece[], before: Session): Promise<void> {
  for (const cut of pieces) {
    await closePiece(journal, cut).catch((error: unknown) =>
      journal.note(
        notice(
          "fault",
          "repair-failed",
          `${cut.piece} was left open, and could not be closed. ${messageOf(error)}`,
        ),
      ),
    );
  }
  const closed = before.recordings
    .flatMap(({ files }) => files)
    .filter((file): file is SessionFile & { sha256: string } => file.sha256 !== null);
  await addMissingChecksums(journal.folder, closed).catch(() => {});
  for (const recording of before.recordings.keys()) {
    if (before.gaps.some((gap) => gap.recording === recording && gap.samples === null)) continue;
    // An armed session's recordings end by themselves, unless the crash found one open.
    if (before.armed && !pieces.some((cut) => cut.recording === recording)) continue;
    const firstTimestamp = endOf(journal.session.recordings[recording]!);
    await journal.note(
      gapReport({
        recording,
        firstTimestamp,
        samples: null,
        cause: "The agent was killed, or its computer lost power.",
      }),
    );
  }
}

async function lastWriteUtcMs(folder: string, pieces: CutPiece[], lastEventAt: string): Promise<number> {
  const files = pieces.map(({ piece }) => join(folder, piece, piece.endsWith(".rhd") ? "" : "time.dat"));
  const times = await Promise.all(
    files.map((path) =>
      stat(path).then(
        ({ mtimeMs }) => mtimeMs,
        () => 0,
      ),
    ),
  );
  return Math.max(Date.parse(lastEventAt), ...times);
}

/**
 * Takes up a session that a killed agent left. It only lists the cut files here: they are closed and
 * checksummed in the background, so that recording can go on first. With an `ending`, it is too late for that.
 */
export async function recoverSession(
  folder: string,
  { reporter, writer, nowUtcMs }: { reporter: Reporter; writer: Writer; nowUtcMs: number },
): Promise<{ session: ActiveSession; ending?: Ending } | undefined> {
  const reopened = await Journal.reopen(folder, reporter);
  if (reopened?.journal.session.status !== "recording") return undefined;
  const { journal, events } = reopened;
  const pieces = await findCutPieces(folder, journal.session);
  const pauseSeconds = (nowUtcMs - (await lastWriteUtcMs(folder, pieces, events.at(-1)!.at))) / 1000;

  const session = new ActiveSession(journal, writer);
  session.wasTakenUp = true;
  for (const { body } of events) if (body.kind === "outputs-changed") session.outputs = body.outputs;
  session.waitFor(closeLeftovers(journal, pieces, journal.session));
  void session.note(
    notice(
      "fault",
      "agent-restarted",
      `The agent is back, ${formatDuration(Math.max(0, pauseSeconds))} after it last wrote.`,
    ),
  );
  if (nowUtcMs >= session.plannedEndUtcMs) {
    return {
      session,
      ending: { reason: "Its planned end came while the agent was not running.", asPlanned: false },
    };
  }
  if (session.facts.plannedSeconds === null && pauseSeconds > MAX_PAUSE_SECONDS) {
    return {
      session,
      ending: { reason: `The agent was not running for ${formatDuration(pauseSeconds)}.`, asPlanned: false },
    };
  }
  return { session };
}
