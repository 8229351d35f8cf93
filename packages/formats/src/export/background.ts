import { basename, dirname, relative, resolve, sep } from "node:path";
import { codeOf, messageOf, type ProbeSite, type Session } from "@rigdeck/protocol";
import type { Recording } from "../reading/recording.ts";
import { findSession, readSessionEvents } from "../session/session-folder.ts";
import type { ExportOptions, ExportSession, ExportSubject } from "./options.ts";
import { parseStartTime, withOffset } from "./start-time.ts";

export interface Marker {
  /** Since the recording's first sample. */
  readonly elapsedSamples: number;
  readonly text: string;
}

/** What is known about a recording besides its Intan files: from its session's folder, and from the caller. */
export interface Background {
  /** The Rigdeck session that it belongs to. */
  readonly origin?: { readonly folder: string; readonly session: Session };
  /** In ISO 8601, with an offset if the zone is known, and how long after it the first sample was taken. */
  readonly start?: { readonly time: string; readonly firstSampleSeconds: number };
  readonly subject: ExportSubject;
  readonly session: ExportSession;
  readonly markers: readonly Marker[];
  readonly probe: readonly ProbeSite[];
}

type Warn = (message: string) => void;

export async function readBackground(
  recording: Recording,
  options: ExportOptions,
  warn: Warn,
): Promise<Background> {
  const place = await placeInSession(recording, warn);
  const session = place?.session;
  const start = options.startTime
    ? { time: await parseStartTime(options.startTime), firstSampleSeconds: 0 }
    : place
      ? { time: place.session.startedAt, firstSampleSeconds: place.firstSampleSeconds }
      : startInName(recording);
  return {
    origin: place,
    start:
      start && options.timeZone
        ? { ...start, time: await withOffset(start.time, options.timeZone, warn) }
        : start,
    subject: { id: session?.subject, ...given(options.subject) },
    session: { project: session?.project, notes: session?.notes, ...given(options.session) },
    markers: place ? await readMarkers(place, recording.header.sampleRateHz, warn) : [],
    probe: options.probe ? await wire(options.probe, recording, warn) : (session?.settings.probe ?? []),
  };
}

/** The name of a recording's first file or folder, without `.rhd`. */
export function nameOf({ path }: Recording): string {
  const piece = /^info\.rh[ds]$/i.test(basename(path)) ? dirname(resolve(path)) : resolve(path);
  return basename(piece).replace(/\.rh[ds]$/i, "") || "recording";
}

const given = <T extends object>(fields: T | undefined) =>
  Object.fromEntries(Object.entries(fields ?? {}).filter(([, value]) => value !== undefined)) as Partial<T>;

/** A triggered recording's file is opened, and named, at the trigger: its lead-in lies before that time. */
function startInName({ startTime, firstTimestamp, header }: Recording): Background["start"] {
  if (!startTime) return undefined;
  return {
    time: startTime.local,
    firstSampleSeconds: Math.min(0, firstTimestamp ?? 0) / header.sampleRateHz,
  };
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

async function wire(sites: NonNullable<ExportOptions["probe"]>, recording: Recording, warn: Warn) {
  const { wireProbe } = await import("../side-files/probe-map.ts");
  const names = recording.channels.amplifier.map((channel) => channel.name);
  const wired = wireProbe(sites, names);
  const placed = new Set(wired.map((site) => site.channel));
  const unplaced = names.filter((name) => !placed.has(name));
  if (unplaced.length > 0) {
    warn(
      `The probe map has no site for ${unplaced.length} of the ${names.length} amplifier channels, such as ${unplaced[0]}.`,
    );
  }
  return wired;
}
