import { join } from "node:path";
import type { PlacedPiece, SampleRange } from "@rigdeck/protocol";
import { FormatError } from "../format-error.ts";
import { bySignalType } from "../header/signals.ts";
import { HeaderReader } from "../reading/header-reader.ts";
import { openPiece } from "../reading/open-piece.ts";
import type { Piece } from "../reading/piece.ts";
import { type Segment, segmentsOf, sliceOf } from "../reading/timeline.ts";
import { signalTables } from "../reading/whole-blocks.ts";
import type { Blocks } from "../writing/blocks.ts";
import { type ShownChannel, shownChannels } from "./channels.ts";

export async function openPieces(folder: string, paths: readonly string[]): Promise<Piece[]> {
  const headers = new HeaderReader();
  const pieces: Piece[] = [];
  for (const path of paths) pieces.push(await openPiece(join(folder, path), headers, {}));
  return pieces;
}

/** Moves each segment's `start` on by the gaps before it. Where the clock went back, segments lie end to end. */
export function inTime(segments: readonly Segment[], firstSample = 0): Segment[] {
  let start = firstSample;
  return segments.map((segment, at) => {
    const before = segments[at - 1];
    if (before) start += Math.max(before.samples, segment.firstTimestamp - before.firstTimestamp);
    return { ...segment, start };
  });
}

/** Some pieces of a recording whose places are known, so that the others need not be opened. */
export class PlacedPieces {
  readonly sampleRateHz: number;
  readonly channels: ShownChannel[];

  private constructor(
    private readonly first: Piece,
    private readonly segments: readonly Segment[],
  ) {
    this.sampleRateHz = first.stored.header.sampleRateHz;
    this.channels = shownChannels(first.channels);
  }

  /** There must be at least one. */
  static async open(folder: string, placed: readonly PlacedPiece[]): Promise<PlacedPieces> {
    const pieces = await openPieces(
      folder,
      placed.map(({ path }) => path),
    );
    const namesIn = (piece: Piece) =>
      shownChannels(piece.channels)
        .map(({ name }) => name)
        .join();
    const odd = pieces.find((piece) => namesIn(piece) !== namesIn(pieces[0]!));
    if (odd) {
      throw new FormatError(
        "file-changed",
        `${odd.path} and its neighbours differ in their channels; look for a missing file.`,
      );
    }
    const segments = pieces.flatMap((piece, at) => inTime(segmentsOf([piece]), placed[at]!.range[0]));
    return new PlacedPieces(pieces[0]!, segments);
  }

  /** This sample, or if it lies in a gap the first after that. */
  firstSampleFrom(sample: number): number {
    return Math.max(sample, this.segments.find(({ start, samples }) => start + samples > sample)?.start ?? 0);
  }

  /** Streams the samples that a range has, each batch unbroken and valid until the next. `start` is its first. */
  read(
    [from, to]: SampleRange,
    channels = this.channels,
  ): AsyncIterable<Blocks & { readonly start: number }> {
    const within = this.segments.flatMap((segment) => {
      const skipped = Math.max(0, from - segment.start);
      const samples = Math.min(segment.samples, to - segment.start) - skipped;
      return samples > 0 ? [sliceOf(segment, skipped, samples)] : [];
    });
    const wanted = bySignalType((type) => channels.filter((channel) => channel.type === type));
    return signalTables(within, this.first.channels, wanted);
  }
}
