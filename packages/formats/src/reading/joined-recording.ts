import { basename } from "node:path";
import { FormatError } from "../format-error.ts";
import { notchState } from "../header/header.ts";
import { samplesPerRow, scaleOf } from "../header/signals.ts";
import { localTimeText } from "../piece-name.ts";
import { notchedChunks, rawChunks, roundedChunks, scaledChunks } from "./chunks.ts";
import { findEdges } from "./edges.ts";
import type { Piece } from "./piece.ts";
import type { Chunk, PieceSummary, RawValues, Recording, Warning, Window } from "./recording.ts";
import { samplesIn } from "./runs.ts";
import { boundsOf, type Selection, select } from "./selection.ts";
import { gapsBetween, indexAt, segmentsOf, stretchesOf } from "./timeline.ts";
import { counted, timeWarnings } from "./warnings.ts";
import { wholeBlocks } from "./whole-blocks.ts";

/** The most values that one call of `read` gathers in memory. */
const MAX_READ_VALUES = 2 ** 28;

/** Presents pieces with the same settings, in order, as one recording. */
export function joinedRecording(pieces: readonly Piece[]): Recording {
  const first = pieces[0]!;
  const { header } = first.stored;
  const segments = segmentsOf(pieces);
  const stretches = stretchesOf(segments);
  const gaps = gapsBetween(stretches);
  const filters = (window: Window, { type }: Selection) =>
    window.notch === true && type === "amplifier" && notchState(header) === "not-applied";

  const recording: Recording = {
    path: first.path,
    layout: first.layout,
    header,
    channels: first.channels,
    samples: samplesIn(stretches),
    firstTimestamp: stretches[0]?.firstTimestamp ?? null,
    stretches,
    gaps,
    warnings: [
      ...headerOnly(first),
      ...pieces.flatMap((piece) => piece.warnings),
      ...timeWarnings(stretches, gaps, header.sampleRateHz),
    ],
    startTime: startTimeOf(first),
    pieces: summaries(pieces),

    timestampAt(sample) {
      const stretch = stretches[indexAt(stretches, sample)];
      return stretch ? stretch.firstTimestamp + sample - stretch.start : sample;
    },
    chunks(window = {}) {
      const selection = select(recording, window);
      if (!filters(window, selection)) return rawChunks(header, segments, selection);
      return roundedChunks(notchedChunks(header, segments, selection, 1));
    },
    physicalChunks(window = {}) {
      const selection = select(recording, window);
      const scale = scaleOf(header, selection.type);
      if (filters(window, selection)) return notchedChunks(header, segments, selection, scale.gain);
      return scaledChunks(rawChunks(header, segments, selection), scale);
    },
    async read(window = {}) {
      const { type = "amplifier" } = window;
      const Values = type === "amplifier" || type === "temperature" ? Int16Array : Uint16Array;
      return gather<RawValues>(recording, window, recording.chunks(window), Values);
    },
    readPhysical: async (window = {}) =>
      gather(recording, window, recording.physicalChunks(window), Float64Array),
    blocks: (range = {}, channels = first.channels) =>
      wholeBlocks(segments, boundsOf(recording, range), first.channels, channels),
    edges: (window = {}) =>
      findEdges(segments, select(recording, { ...window, type: window.type ?? "digitalIn" })),
  };
  return recording;
}

async function gather<Values extends RawValues | Float64Array>(
  recording: Recording,
  window: Window,
  chunks: AsyncIterable<Chunk<Values>>,
  Values: new (length: number) => NoInfer<Values>,
): Promise<Chunk<Values>> {
  const { type, start, end, channels } = select(recording, window);
  const step = samplesPerRow(recording.header, type);
  const firstRow = Math.ceil(start / step);
  const rows = Math.ceil(end / step) - firstRow;
  const length = rows * channels.length;
  if (length > MAX_READ_VALUES) {
    const message = `${counted(length, "value")} are too many to read at once; stream them in chunks, or choose a shorter window.`;
    throw new FormatError("too-large", message);
  }
  const values = new Values(length);
  for await (const chunk of chunks)
    values.set(chunk.values, (chunk.start / step - firstRow) * channels.length);
  return { start: firstRow * step, rows, channels: channels.length, samplesPerRow: step, values };
}

function headerOnly({ layout, path }: Piece): Warning[] {
  if (layout !== "header-only") return [];
  return [
    {
      code: "header-only",
      message: `${basename(path)} holds only a header: no samples follow it or lie beside it.`,
    },
  ];
}

function startTimeOf({ name, path, files }: Piece): Recording["startTime"] {
  if (name.wallMs === undefined) return null;
  return { local: localTimeText(name.wallMs), source: files[0]!.path === path ? "file-name" : "folder-name" };
}

function summaries(pieces: readonly Piece[]): PieceSummary[] {
  let end = 0;
  return pieces.map(({ path, runs, spareBytes, files }) => {
    const samples = samplesIn(runs);
    end += samples;
    return { path, start: end - samples, samples, spareBytes, files };
  });
}
