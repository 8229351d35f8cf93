import { isDigital, samplesPerRow } from "../header/signals.ts";
import type { Piece, PieceReader, Request } from "./piece.ts";
import { Scratch } from "./source-file.ts";
import { type Segment, sliceOf } from "./timeline.ts";

/** Stored bytes read at a time. Where every channel is a file, each of them needs a worthwhile read. */
const BATCH_BYTES = 4 * 1024 * 1024;
const PER_CHANNEL_BATCH_BYTES = 16 * 1024 * 1024;
const MAX_BATCH_BLOCKS = 1024;

/** Part of a segment, with a sample-major table for each request. */
export interface Batch extends Segment {
  readonly tables: readonly Uint16Array[];
}

export function widthOf({ type, channels }: Request): number {
  return isDigital(type) ? 1 : channels.length;
}

/** Reads segments in batches, the next while the caller works on this one, which stays valid until it asks again. */
export async function* readAhead(
  segments: Iterable<Segment>,
  requests: readonly Request[],
): AsyncGenerator<Batch> {
  const buffers = [0, 1].map(() => requests.map(() => new Scratch()));
  let open: { piece: Piece; reader: PieceReader } | undefined;

  async function load(slice: Segment, scratches: Scratch[]): Promise<Batch> {
    const { piece, startInPiece, samples } = slice;
    if (open?.piece !== piece) {
      await open?.reader.close();
      open = { piece, reader: piece.reader() };
    }
    const tables = requests.map((request, index) => {
      const rows = Math.ceil(samples / samplesPerRow(piece.stored.header, request.type));
      return scratches[index]!.take(rows * widthOf(request));
    });
    await open.reader.read(startInPiece, startInPiece + samples, requests, tables);
    return { ...slice, tables };
  }

  let loading: Promise<Batch> | undefined;
  try {
    for (const slice of inBatches(segments)) {
      const ready = await loading;
      loading = load(slice, buffers.reverse()[0]!);
      // A failure is thrown when its batch is awaited, and must not count as unhandled before then.
      loading.catch(() => {});
      if (ready) yield ready;
    }
    if (loading) yield await loading;
  } finally {
    await Promise.allSettled([loading]);
    await open?.reader.close();
  }
}

function* inBatches(segments: Iterable<Segment>): Generator<Segment> {
  for (const segment of segments) {
    const { shape } = segment.piece.stored;
    const bytes = segment.piece.layout === "per-channel" ? PER_CHANNEL_BATCH_BYTES : BATCH_BYTES;
    const batch = Math.min(MAX_BATCH_BLOCKS, Math.ceil(bytes / (2 * shape.words))) * shape.samples;
    for (let done = 0; done < segment.samples; done += batch) {
      yield sliceOf(segment, done, Math.min(batch, segment.samples - done));
    }
  }
}
