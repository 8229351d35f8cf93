import { stat } from "node:fs/promises";
import { join } from "node:path";
import { formatDuration, messageOf, type Session } from "@rigdeck/protocol";
import { notice } from "../reporter.ts";
import type { Writer } from "../writing/writer.ts";
import { ActiveSession, type Ending } from "./active-session.ts";
import { addMissingChecksums, type CutPiece, closePiece, findCutPieces } from "./cut-pieces.ts";
import { reportBreak } from "./holes.ts";
import { Journal, type JournalParts } from "./journal.ts";

/** A session with no planned end is not resumed after longer than this: whoever started it has moved on. */
const MAX_PAUSE_SECONDS = 24 * 3600;

/** False if a piece is still open. */
async function closeLeftovers(journal: Journal, pieces: CutPiece[], before: Session): Promise<boolean> {
  let allClosed = true;
  for (const cut of pieces) {
    await closePiece(journal, cut).catch((error: unknown) => {
      allClosed = false;
      const message = `${cut.piece} was left open, and could not be closed. ${messageOf(error)}`;
      return journal.note(notice("fault", "repair-failed", message));
    });
  }
  const files = before.recordings.flatMap(({ files }) => files);
  await addMissingChecksums(journal.folder, files).catch(() => {});
  for (const recording of before.recordings.keys()) await reportBreak(journal, recording, pieces);
  return allClosed;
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
  { writer, nowUtcMs, ...parts }: JournalParts & { writer: Writer; nowUtcMs: number },
): Promise<{ session: ActiveSession; ending?: Ending } | undefined> {
  const reopened = await Journal.reopen(folder, parts);
  if (!reopened) return undefined;
  const { journal, events } = reopened;
  await journal.publishAgain(events);
  if (journal.session.status !== "recording") return undefined;
  const pieces = await findCutPieces(journal);
  const pauseSeconds = (nowUtcMs - (await lastWriteUtcMs(folder, pieces, events.at(-1)!.at))) / 1000;

  const session = new ActiveSession(journal, writer);
  session.wasTakenUp = true;
  for (const { body } of events) if (body.kind === "outputs-changed") session.outputs = body.outputs;
  session.waitFor(
    closeLeftovers(journal, pieces, journal.session).then((allClosed) => {
      session.hasOpenLeftovers = !allClosed;
    }),
  );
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
