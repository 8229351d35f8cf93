import { existsSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import type { ProbeSite, Session } from "@rigdeck/protocol";
import type { Recording } from "../reading/recording.ts";
import type { Marker } from "./in-session.ts";
import type { ExportOptions, ExportSession, ExportSubject } from "./options.ts";
import { parseStartTime, withOffset } from "./start-time.ts";
import type { AppliedAlignment } from "./time-axis.ts";

/** What is known about a recording besides its Intan files: from its session's folder, and from the caller. */
export interface Background {
  /** The Rigdeck session that it belongs to. */
  readonly origin?: {
    readonly folder: string;
    readonly session: Session;
    /** Which of its recordings this is, and the session's timestamp for the first sample here. */
    readonly index: number;
    readonly firstTimestamp: number;
  };
  /** In ISO 8601, with an offset if the zone is known, and how long after it the first sample was taken. */
  readonly start?: { readonly time: string; readonly firstSampleSeconds: number };
  /** If it is given, `start` is the reference's. */
  readonly alignment?: AppliedAlignment;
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
  const place = await sessionAround(recording, warn);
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
    markers: place?.markers ?? [],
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

/** The session's schemas take longer to load than a small export takes, so they wait until one is in sight. */
async function sessionAround(recording: Recording, warn: Warn) {
  const folders = [".", "..", "../.."].map((step) => resolve(recording.path, step));
  if (!folders.some((folder) => existsSync(join(folder, "session.json")))) return undefined;
  return (await import("./in-session.ts")).readPlaceInSession(recording, warn);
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
