import { ReaderNotch } from "@rigdeck/dsp";
import type { Channel, Header } from "../header/header.ts";
import { isDigital, type Scale, samplesPerRow } from "../header/signals.ts";
import type { Piece } from "./piece.ts";
import { readAhead } from "./read-ahead.ts";
import type { Chunk, RawValues } from "./recording.ts";
import type { Selection } from "./selection.ts";
import { Scratch } from "./source-file.ts";
import { indexAt, type Segment, segmentsWithin, sliceOf } from "./timeline.ts";

/** The notch forgets its past within this time, to one part in 10^13. */
const NOTCH_SETTLING_SECONDS = 1;

type PieceChunk<Values> = Chunk<Values> & { readonly piece: Piece };

/** The stored counts of a selection. */
export async function* rawChunks(
  header: Header,
  segments: readonly Segment[],
  { type, channels, indexes, start, end }: Selection,
): AsyncGenerator<PieceChunk<RawValues>> {
  if (channels.length === 0) return;
  const step = samplesPerRow(header, type);
  const levels = new Scratch();
  for await (const batch of readAhead(onGrid(segmentsWithin(segments, start, end), step), [
    { type, channels: indexes },
  ])) {
    const words = batch.tables[0]!;
    let values: RawValues = words;
    if (isDigital(type)) values = unpackLines(words, channels, levels.take(words.length * channels.length));
    if (type === "amplifier" || type === "temperature")
      values = new Int16Array(words.buffer, 0, words.length);
    const rows = values.length / channels.length;
    yield {
      piece: batch.piece,
      start: batch.start,
      rows,
      channels: channels.length,
      samplesPerRow: step,
      values,
    };
  }
}

/** A slow signal has a row at every `step`th sample of the recording. */
function* onGrid(segments: Iterable<Segment>, step: number): Generator<Segment> {
  for (const segment of segments) {
    const skipped = Math.ceil(segment.start / step) * step - segment.start;
    if (skipped < segment.samples) yield sliceOf(segment, skipped, segment.samples - skipped);
  }
}

function unpackLines(words: Uint16Array, lines: readonly Channel[], levels: Uint16Array): Uint16Array {
  for (const [column, { nativeOrder }] of lines.entries()) {
    for (let row = 0; row < words.length; row++)
      levels[row * lines.length + column] = (words[row]! >> nativeOrder) & 1;
  }
  return levels;
}

export async function* scaledChunks(
  chunks: AsyncIterable<PieceChunk<RawValues>>,
  { gain, zero }: Pick<Scale, "gain" | "zero">,
): AsyncGenerator<PieceChunk<Float64Array>> {
  let buffer = new Float64Array();
  for await (const chunk of chunks) {
    const raw = chunk.values;
    if (buffer.length < raw.length) buffer = new Float64Array(raw.length);
    const values = buffer.subarray(0, raw.length);
    for (let index = 0; index < raw.length; index++) values[index] = gain * (raw[index]! - zero);
    yield { ...chunk, values };
  }
}

/** Amplifier values times `gain`, filtered as if each piece had been read from its start. */
export async function* notchedChunks(
  header: Header,
  segments: readonly Segment[],
  selection: Selection,
  gain: number,
): AsyncGenerator<Chunk<Float64Array>> {
  if (selection.start >= selection.end) return;
  const segment = segments[indexAt(segments, selection.start)]!;
  const settling = Math.ceil(NOTCH_SETTLING_SECONDS * header.sampleRateHz);
  const start = Math.max(0, selection.start - settling, segment.start - segment.startInPiece);
  let filter: { piece: Piece; notch: ReaderNotch } | undefined;
  for await (const chunk of scaledChunks(rawChunks(header, segments, { ...selection, start }), {
    gain,
    zero: 0,
  })) {
    const { piece, channels, values } = chunk;
    if (filter?.piece !== piece)
      filter = { piece, notch: new ReaderNotch(header.notchHz, header.sampleRateHz, channels) };
    filter.notch.apply(values);
    const early = Math.max(0, selection.start - chunk.start);
    if (early >= chunk.rows) continue;
    yield {
      ...chunk,
      start: chunk.start + early,
      rows: chunk.rows - early,
      values: values.subarray(early * channels),
    };
  }
}

/** Rounds filtered counts, holding them at the rails. */
export async function* roundedChunks(
  chunks: AsyncIterable<Chunk<Float64Array>>,
): AsyncGenerator<Chunk<Int16Array>> {
  const scratch = new Scratch();
  for await (const chunk of chunks) {
    const exact = chunk.values;
    const values = new Int16Array(scratch.take(exact.length).buffer, 0, exact.length);
    for (let index = 0; index < exact.length; index++) {
      values[index] = Math.max(-32768, Math.min(32767, Math.round(exact[index]!)));
    }
    yield { ...chunk, values };
  }
}
