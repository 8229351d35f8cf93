import { FormatError } from "../format-error.ts";
import { isDigital } from "../header/signals.ts";
import { readAhead } from "./read-ahead.ts";
import type { Edge } from "./recording.ts";
import type { Selection } from "./selection.ts";
import { type Segment, segmentsWithin } from "./timeline.ts";

/** The changes of the selected digital lines. A change during a gap shows at the first sample after it. */
export async function* findEdges(segments: readonly Segment[], selection: Selection): AsyncGenerator<Edge> {
  const { type, channels, indexes, start, end } = selection;
  if (!isDigital(type))
    throw new FormatError("bad-value", "Only digitalIn and digitalOut have edges; choose one.");
  if (channels.length === 0 || start >= end) return;
  const mask = channels.reduce((bits, line) => bits | (1 << line.nativeOrder), 0);
  let before: number | undefined;
  // The sample before the window decides whether its first sample is an edge.
  const within = segmentsWithin(segments, Math.max(0, start - 1), end);
  for await (const batch of readAhead(within, [{ type, channels: indexes }])) {
    const words = batch.tables[0]!;
    for (let row = 0; row < words.length; row++) {
      const word = words[row]!;
      const changed = ((before ?? word) ^ word) & mask;
      before = word;
      if (changed === 0) continue;
      for (const { name, nativeOrder } of channels) {
        if (((changed >> nativeOrder) & 1) === 0) continue;
        const rising = ((word >> nativeOrder) & 1) === 1;
        yield { channel: name, sample: batch.start + row, timestamp: batch.firstTimestamp + row, rising };
      }
    }
  }
}
