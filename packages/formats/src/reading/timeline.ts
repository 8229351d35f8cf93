import { isAtLeast } from "../header/header.ts";
import type { Piece } from "./piece.ts";
import type { Gap, Stretch } from "./recording.ts";

/** A run of one piece, placed in its recording. */
export interface Segment extends Stretch {
  readonly piece: Piece;
  readonly startInPiece: number;
}

/** The 32 bits of a piece's timestamp as a number: they are unsigned before version 1.2. */
function storedValue(piece: Piece, timestamp: number): number {
  const { version, stimulation } = piece.stored.header;
  return stimulation || isAtLeast(version, 1, 2) ? timestamp : timestamp >>> 0;
}

/** Lays the runs of joined pieces end to end. Each jump is taken the short way round the 32-bit counter. */
export function segmentsOf(pieces: readonly Piece[]): Segment[] {
  const segments: Segment[] = [];
  for (const piece of pieces) {
    for (const { start: startInPiece, samples, timestamp } of piece.runs) {
      const last = segments.at(-1);
      const expected = last ? last.firstTimestamp + last.samples : storedValue(piece, timestamp);
      const jump = (timestamp - expected) | 0;
      // Late in a long recording, a restart from 0 would pass for a gap that ends exactly at 2^32.
      const firstTimestamp = timestamp === 0 && jump !== 0 ? 0 : expected + jump;
      segments.push({
        piece,
        startInPiece,
        samples,
        firstTimestamp,
        start: last ? last.start + last.samples : 0,
      });
    }
  }
  return segments;
}

export function stretchesOf(segments: readonly Segment[]): Stretch[] {
  const stretches: { start: number; samples: number; firstTimestamp: number }[] = [];
  for (const { start, samples, firstTimestamp } of segments) {
    const last = stretches.at(-1);
    if (last && last.firstTimestamp + last.samples === firstTimestamp) last.samples += samples;
    else stretches.push({ start, samples, firstTimestamp });
  }
  return stretches;
}

export function gapsBetween(stretches: readonly Stretch[]): Gap[] {
  return stretches.slice(1).flatMap(({ start, firstTimestamp }, index) => {
    const before = stretches[index]!;
    const firstMissingTimestamp = before.firstTimestamp + before.samples;
    const missingSamples = firstTimestamp - firstMissingTimestamp;
    return missingSamples > 0 ? [{ start, firstMissingTimestamp, missingSamples }] : [];
  });
}

/** The index of the last of `parts` that starts at or before a sample. */
export function indexAt(parts: readonly { start: number }[], sample: number): number {
  let [low, high] = [0, parts.length - 1];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (parts[middle]!.start <= sample) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** The parts of the segments that lie from `start` to before `end`. */
export function* segmentsWithin(
  segments: readonly Segment[],
  start: number,
  end: number,
): Generator<Segment> {
  for (let index = indexAt(segments, start); index < segments.length; index++) {
    const segment = segments[index]!;
    const skipped = Math.max(0, start - segment.start);
    const samples = Math.min(segment.samples, end - segment.start) - skipped;
    if (samples <= 0) return;
    yield sliceOf(segment, skipped, samples);
  }
}

export function sliceOf(segment: Segment, skipped: number, samples: number): Segment {
  return {
    piece: segment.piece,
    start: segment.start + skipped,
    startInPiece: segment.startInPiece + skipped,
    firstTimestamp: segment.firstTimestamp + skipped,
    samples,
  };
}
