import { join } from "node:path";
import type { Session, SessionFile } from "@rigdeck/protocol";
import type { PieceSummary } from "../reading/recording.ts";
import type { Problem } from "../reading/walk.ts";
import { counted } from "../reading/warnings.ts";
import { readSession, readSessionEvents, SESSION_FILE } from "../session/session-folder.ts";
import { type Expectation, isWithin } from "./survey.ts";

/** Holds the pieces found in a session's folder to its `session.json`. Paths are absolute. */
export async function checkSession(
  folder: string,
  pieces: readonly PieceSummary[],
): Promise<{ problems: Problem[]; expectations: Expectation[] }> {
  const path = join(folder, SESSION_FILE);
  try {
    const session = await readSession(folder);
    if (!session) return { problems: [], expectations: [] };
    const files = session.recordings
      .flatMap(({ files }) => files)
      .map((file) => ({ ...file, path: join(folder, file.path) }));
    const { damagedLines } = await readSessionEvents(folder);
    const problems = [
      ...fileProblems(
        files,
        pieces.filter((piece) => isWithin(folder, piece.path)),
      ),
      ...sessionFaults(session, damagedLines).map(([code, fault]) => ({
        path,
        code,
        message: `The session in ${folder} ${fault}.`,
      })),
    ];
    return {
      problems,
      expectations: files.flatMap(({ path, sha256 }) =>
        sha256 ? { path, sha256, source: SESSION_FILE } : [],
      ),
    };
  } catch (error) {
    const message = error instanceof Error ? error.message : String(error);
    return { problems: [{ path, code: "bad-session", message }], expectations: [] };
  }
}

/** A closed file that is missing shows when its checksum is checked. */
function fileProblems(listed: readonly SessionFile[], pieces: readonly PieceSummary[]): Problem[] {
  const unlisted = new Map(pieces.flatMap((piece) => piece.files.map(({ path }) => [path, piece])));
  const problems: Problem[] = [];
  const miscounted = new Set<PieceSummary>();
  for (const { path, sha256, samples } of listed) {
    const piece = unlisted.get(path);
    unlisted.delete(path);
    if (sha256 === null) {
      const message = `${path} has not been closed, so it has no checksum; if its rig is not recording, start the agent, which closes it.`;
      problems.push({ path, code: "not-closed", message });
    } else if (piece && piece.samples !== samples && !miscounted.has(piece)) {
      miscounted.add(piece);
      const message = `${piece.path} holds ${counted(piece.samples, "sample")}, but ${SESSION_FILE} says ${samples}.`;
      problems.push({ path: piece.path, code: "wrong-length", message });
    }
  }
  for (const path of unlisted.keys()) {
    problems.push({ path, code: "unlisted-file", message: `${path} is not listed in ${SESSION_FILE}.` });
  }
  return problems;
}

function sessionFaults(session: Session, damagedLines: number): [code: string, fault: string][] {
  const faults = session.gaps.map(({ samples, firstTimestamp, recording, cause }): [string, string] => {
    const length = samples === null ? "unknown length" : counted(samples, "sample");
    return [
      "gap",
      `has a gap of ${length} on record at timestamp ${firstTimestamp} of recording ${recording + 1} (${cause.replace(/\.$/, "")})`,
    ];
  });
  const inRecordings = session.recordings.reduce((sum, recording) => sum + recording.samples, 0);
  if (inRecordings !== session.samples) {
    faults.push([
      "wrong-length",
      `claims ${counted(session.samples, "sample")}, but its recordings add up to ${inRecordings}`,
    ]);
  }
  if (damagedLines > 0)
    faults.push(["bad-events", `has ${counted(damagedLines, "event")} that cannot be read`]);
  return faults;
}
