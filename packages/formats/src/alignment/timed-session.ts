import { relative, sep } from "node:path";
import { type ClockFit, type Session, syncChannels } from "@rigdeck/protocol";
import { findRecordings } from "../reading/find-recordings.ts";
import type { Recording } from "../reading/recording.ts";

export interface SessionInFolder {
  readonly folder: string;
  readonly session: Session;
}

/** One recording of a session, with all that tells its time. Seconds count from its first sample, at its nominal rate. */
export interface TimedRecording {
  readonly index: number;
  readonly sampleRateHz: number;
  readonly seconds: number;
  /** After the session's start, as an export of the session alone has it. */
  readonly startSeconds: number;
  readonly startUtcMs: number;
  readonly fit: (ClockFit & { readonly coveredSeconds: number }) | null;
  /** By the sync line's native name. */
  readonly lines: Map<string, Edges>;
}

export interface Edges {
  readonly seconds: number[];
  readonly rising: boolean[];
}

export interface TimedSession extends SessionInFolder {
  readonly recordings: readonly TimedRecording[];
}

export interface ReadOptions {
  readonly signal?: AbortSignal;
  warn(message: string): void;
}

/** Twenty times what a rig sends. It bounds the memory that a floating input or a camera's clock can take. */
const MAX_EDGES_PER_SECOND = 100;

/** Reads a session's sync edges too, if `withEdges`, which takes a pass over its files. */
export async function readTimedSession(
  found: SessionInFolder,
  withEdges: boolean,
  options: ReadOptions,
): Promise<TimedSession> {
  const { sampleRateHz, startedAt, recordings: listed } = found.session;
  const recordings = listed.map(
    ({ firstTimestamp, files, clockFit, ...recording }, index): TimedRecording => {
      const secondsTo = (timestamp: number) => (timestamp - firstTimestamp) / sampleRateHz;
      const coveredSeconds = secondsTo(clockFit?.lastTimestamp ?? firstTimestamp);
      const ends = files.map((file) => secondsTo(file.firstTimestamp + file.samples));
      const startUtcMs = Date.parse(recording.startedAt);
      return {
        index,
        sampleRateHz,
        seconds: ends.reduce((a, b) => Math.max(a, b), coveredSeconds),
        startSeconds: (startUtcMs - Date.parse(startedAt)) / 1000,
        startUtcMs,
        fit: clockFit && { ...clockFit, coveredSeconds },
        lines: new Map(),
      };
    },
  );
  const timed = { ...found, recordings };
  if (!withEdges) return timed;
  const onDisk = await findRecordings(found.folder, { signal: options.signal });
  for (const { message } of onDisk.problems) options.warn(message);
  const inOrder = onDisk.recordings
    .map((recording) => ({ recording, pieces: placePieces(found, recording) }))
    .sort((a, b) => (a.pieces[0]?.firstTimestamp ?? 0) - (b.pieces[0]?.firstTimestamp ?? 0));
  for (const channel of syncChannels(found.session.settings.sync)) {
    for (const { recording, pieces } of inOrder) await addEdges(timed, recording, pieces, channel, options);
  }
  return timed;
}

/** Only the session knows which recording a piece belongs to, and how often its timestamps had wrapped. */
function placePieces({ folder, session }: SessionInFolder, recording: Recording) {
  const listed = new Map(
    session.recordings.flatMap(({ files }, index) =>
      files.map(({ path, firstTimestamp }) => [path, { index, firstTimestamp }] as const),
    ),
  );
  return recording.pieces.flatMap(({ files, start, samples }) => {
    const place = files
      .map(({ path }) => listed.get(relative(folder, path).replaceAll(sep, "/")))
      .find(Boolean);
    return place && samples > 0 ? [{ ...place, start, samples }] : [];
  });
}

async function addEdges(
  { session, recordings }: TimedSession,
  recording: Recording,
  pieces: ReturnType<typeof placePieces>,
  channel: string,
  { signal, warn }: ReadOptions,
): Promise<void> {
  const type = channel.startsWith("DOUT") ? "digitalOut" : "digitalIn";
  if (!recording.channels[type].some(({ name }) => name === channel)) return;
  // A change during a gap shows at the first sample after it, which is not its time.
  const afterGaps = new Set(recording.stretches.map(({ start }) => start));
  for (const { index, firstTimestamp, start, samples } of pieces) {
    const { lines, sampleRateHz } = recordings[index]!;
    const edges = lines.get(channel) ?? { seconds: [], rising: [] };
    lines.set(channel, edges);
    const before = edges.seconds.length;
    const most = before + MAX_EDGES_PER_SECOND * Math.ceil(samples / sampleRateHz);
    const shift = firstTimestamp - recording.timestampAt(start) - session.recordings[index]!.firstTimestamp;
    signal?.throwIfAborted();
    for await (const edge of recording.edges({ type, channels: [channel], start, samples })) {
      signal?.throwIfAborted();
      if (afterGaps.has(edge.sample)) continue;
      if (edges.seconds.length === most) {
        edges.seconds.length = edges.rising.length = before;
        warn(
          `${session.rig}: ${channel} changes more than ${MAX_EDGES_PER_SECOND} times a second in some files, which is no sync train; check what it is wired to.`,
        );
        break;
      }
      // It came at some time since the sample before.
      edges.seconds.push((edge.timestamp + shift - 0.5) / sampleRateHz);
      edges.rising.push(edge.rising);
    }
  }
}
