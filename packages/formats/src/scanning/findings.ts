import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { basename, dirname, join, relative, sep } from "node:path";
import {
  applyEvent,
  check,
  codeOf,
  Description,
  type Finding,
  formatCount,
  messageOf,
  newSession,
} from "@rigdeck/protocol";
import { notchState, SIGNAL_TYPES, versionText } from "../header/header.ts";
import type { Recording } from "../reading/recording.ts";
import type { Problem } from "../reading/walk.ts";
import { DESCRIPTION_FILE, EVENTS_FILE, readSession, readSessionEvents } from "../session/session-folder.ts";

/** Of gaps, and of warnings. `rigdeck inspect` lists all. */
const MAX_LISTED = 1000;

export function recordingFinding(recording: Recording, id: string): Finding {
  const { path, header, layout, samples, firstTimestamp, channels, gaps, pieces } = recording;
  const folder = dirname(path);
  const stem = basename(path).replace(/\.rh[ds]$/i, "");
  return {
    ...{ kind: "recording", path, folder },
    files: pieces
      .flatMap((piece) => piece.files)
      .map((file) => ({ path: relative(folder, file.path).replaceAll(sep, "/"), bytes: file.bytes })),
    laterPieces: pieces.slice(1).map((piece) => piece.path),
    facts: {
      ...{ id, layout, samples, firstTimestamp },
      name: stem.toLowerCase() === "info" ? basename(folder) : stem,
      start: recording.startTime,
      format: header.stimulation ? "rhs" : "rhd",
      version: versionText(header),
      sampleRateHz: header.sampleRateHz,
      lowerHz: header.actual.lowerHz,
      upperHz: header.actual.upperHz,
      notchHz: header.notchHz,
      notch: notchState(header),
      channelCounts: Object.fromEntries(SIGNAL_TYPES.map((type) => [type, channels[type].length])),
      headerNotes: header.notes.filter((note) => note.trim() !== ""),
      gapCount: gaps.length,
      gaps: gaps.slice(0, MAX_LISTED).map((gap) => ({
        recording: 0,
        firstTimestamp: gap.firstMissingTimestamp,
        samples: gap.missingSamples,
        cause: "the time index jumps forward",
      })),
      warnings: recording.warnings.slice(0, MAX_LISTED),
    },
  };
}

async function readDescription(folder: string, sessionId: string, problems: Problem[]) {
  const path = join(folder, DESCRIPTION_FILE);
  try {
    const description = check(Description, JSON.parse((await readFile(path, "utf8")).replace(/^\uFEFF/, "")));
    if (description.sessionId !== sessionId) throw new Error("it describes another session.");
    return description;
  } catch (error) {
    const reason = error instanceof SyntaxError ? "it is not JSON." : messageOf(error);
    const message = `${path} cannot be used, so the session lacks what people wrote: ${reason}`;
    if (codeOf(error) !== "ENOENT") problems.push({ path, code: "bad-description", message });
    return null;
  }
}

/** The session in a folder, with the paths of the files that it lists. Fails with `bad-session`. */
export async function sessionFinding(folder: string, problems: Problem[]) {
  const stored = await readSession(folder);
  if (!stored) return undefined;
  const read = await readSessionEvents(folder);
  const events = read.events.filter(({ sessionId, rig }) => sessionId === stored.id && rig === stored.rig);
  // Until the end, the events may be ahead of `session.json`.
  const isBehind = stored.status === "recording" && events[0]?.body.kind === "session-started";
  const session = isBehind ? events.reduce(applyEvent, newSession(stored)) : stored;
  const listed = session.recordings.flatMap(({ files }) => files.map(({ path }) => join(folder, path)));
  if (session.status !== "recording") {
    const missing = listed.filter((path) => !existsSync(path));
    if (missing[0]) {
      const message = `${folder} lacks ${formatCount(missing.length, "file")} of its session, such as ${basename(missing[0])}; look for another copy.`;
      problems.push({ path: folder, code: "missing-file", message });
    }
    if (read.damagedLines > 0) {
      const path = join(folder, EVENTS_FILE);
      const message = `${formatCount(read.damagedLines, "line")} of ${path} cannot be read, so markers may be missing.`;
      problems.push({ path, code: "bad-session", message });
    }
  }
  const description = await readDescription(folder, session.id, problems);
  const finding = { kind: "session", path: folder, session, events, description } satisfies Finding;
  return { finding, listed: new Set(listed) };
}
