import { interleaved } from "@rigdeck/dsp";
import { SIGNAL_TYPES } from "../header/header.ts";
import type { ChannelsByType } from "../header/signals.ts";
import type { Blocks } from "../writing/blocks.ts";
import { readAhead, widthOf } from "./read-ahead.ts";
import { type Segment, sliceOf } from "./timeline.ts";

/** Streams the blocks that samples `start` to `end` touch, leaving out any that a break in time or the end cuts. */
export function wholeBlocks(
  segments: readonly Segment[],
  { start, end }: { start: number; end: number },
  available: ChannelsByType,
  wanted: ChannelsByType,
): AsyncGenerator<Blocks & { readonly start: number }> {
  const whole = start < end ? segments.flatMap((segment) => blocksOf(segment, start, end)) : [];
  return signalTables(whole, available, wanted);
}

/** Streams every wanted signal of some segments in one pass over their files. */
export async function* signalTables(
  segments: Iterable<Segment>,
  available: ChannelsByType,
  wanted: ChannelsByType,
): AsyncGenerator<Blocks & { readonly start: number }> {
  const requests = SIGNAL_TYPES.map((type) => {
    const names = new Set(wanted[type].map((channel) => channel.name));
    const channels = [...available[type].keys()].filter((index) => names.has(available[type][index]!.name));
    return { type, channels, offsetBinary: true };
  }).filter((request) => request.channels.length > 0);
  for await (const { tables, ...batch } of readAhead(segments, requests)) {
    const signals = requests.map((request, index) => [
      request.type,
      interleaved(tables[index]!, widthOf(request)),
    ]);
    yield {
      start: batch.start,
      firstTimestamp: batch.firstTimestamp,
      samples: batch.samples,
      ...Object.fromEntries(signals),
    };
  }
}

/** Blocks are counted from the start of their piece, where the slower signals have their first rows. */
function blocksOf(segment: Segment, start: number, end: number): Segment[] {
  const size = segment.piece.stored.shape.samples;
  const { startInPiece } = segment;
  const toPiece = startInPiece - segment.start;
  const first = Math.max(Math.ceil(startInPiece / size), Math.floor((start + toPiece) / size));
  const last = Math.min(
    Math.floor((startInPiece + segment.samples) / size),
    Math.ceil((end + toPiece) / size),
  );
  return first < last ? [sliceOf(segment, first * size - startInPiece, (last - first) * size)] : [];
}
