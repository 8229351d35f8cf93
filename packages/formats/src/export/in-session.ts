import { relative, sep } from "node:path";
import { codeOf, messageOf } from "@rigdeck/protocol";
import type { Recording } from "../reading/recording.ts";
import { findSession, readSessionEvents } from "../session/session-folder.ts";

export interface Marker {
  /** Since the recording's first sample. */
  readonly elapsedSamples: number;
  readonly text: string;
}

type Warn = (message: string) => void;

/** The Rigdeck session that lists a recording, when its first sample was taken in that session, and its markers. */
export async function readPlaceInSession(recording: Recording, warn: Warn) {
  const place = await placeInSession(recording, warn);
  return place && { ...place, markers: await readMarkers(place, recording.header.sampleRateHz, warn) };
}

type Place = NonNullable<Awaited<ReturnType<typeof placeInSession>>>;

async function placeInSession(recording: Recording, warn: Warn) {
  const found = await findSession(recording.path).catch((error: unknown) => {
    if (!["bad-session", "EACCES", "EISDIR"].includes(codeOf(error))) throw error;
    warn(`The export lacks the session's start time, subject and markers. ${messageOf(error)}`);
  });
  if (!found) return undefined;
  const { folder, session } = found;
  const paths = new Set(
    recording.pieces[0]?.files.map(({ path }) => relative(folder, path).replaceAll(sep, "/")),
  );
  for (const [index, listed] of session.recordings.entries()) {
    // The export may begin at a later piece, and only the session knows how often its timestamps had wrapped by then.
    const firstTimestamp = listed.files.find((file) => paths.has(file.path))?.firstTimestamp;
    if (firstTimestamp === undefined) continue;
    const firstSampleSeconds =
      (Date.parse(listed.startedAt) - Date.parse(session.startedAt)) / 1000 +
      (firstTimestamp - listed.firstTimestamp) / recording.header.sampleRateHz;
    return { folder, session, index, firstTimestamp, firstSampleSeconds };
  }
  warn(
    `The session in ${folder} does not list this recording, so its start time, subject and markers were not used.`,
  );
  return undefined;
}

async function readMarkers(place: Place, sampleRateHz: number, warn: Warn): Promise<Marker[]> {
  const { events, damagedLines } = await readSessionEvents(place.folder);
  if (damagedLines > 0)
    warn(`${damagedLines} of the session's events cannot be read, so markers may be missing.`);
  const firstSampleMs = Date.parse(place.session.startedAt) + 1000 * place.firstSampleSeconds;
  return events
    .filter(
      ({ body, position }) => body.kind === "marker" && (position?.recording ?? place.index) === place.index,
    )
    .map(({ message, position, at }) => ({
      text: message,
      elapsedSamples: position
        ? position.timestamp - place.firstTimestamp
        : Math.round(((Date.parse(at) - firstSampleMs) / 1000) * sampleRateHz),
    }))
    .sort((a, b) => a.elapsedSamples - b.elapsedSamples);
}
