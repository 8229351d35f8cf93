import type { SampleRange, SignalCommand, SignalInput, SignalOutput, WindowPart } from "@rigdeck/protocol";
import { FormatError } from "../format-error.ts";
import { segmentsOf } from "../reading/timeline.ts";
import { Bins } from "./bins.ts";
import { describeChannel, shownChannels } from "./channels.ts";
import { fillOverview } from "./fill.ts";
import { judge } from "./judge.ts";
import { OverviewStore } from "./overview-store.ts";
import { overviewWindow } from "./overview-window.ts";
import { inTime, openPieces, PlacedPieces } from "./placed-pieces.ts";
import { QualitySlices } from "./quality-slices.ts";
import { holesIn } from "./ranges.ts";
import { sampleWindow } from "./sample-window.ts";

const MAX_GAPS = 1000;

type Answers = { [Name in SignalCommand]: (input: SignalInput<Name>) => Promise<SignalOutput<Name>> };

const noOverview = () =>
  new FormatError("no-overview", "This recording has no overview yet; try again in a moment.");

/** Answers the protocol's `signalCommands` from this computer's disks. Give it a thread of its own. */
export class SignalReader implements Answers {
  private readonly overviews: OverviewStore;
  private filling: Promise<unknown> = Promise.resolve();

  /** Overviews that it makes go into `overviewsFolder`, unless a copy lets it write its own. */
  constructor(overviewsFolder: string) {
    this.overviews = new OverviewStore(overviewsFolder);
  }

  async outlineRecording({ copy, paths }: SignalInput<"outlineRecording">) {
    const pieces = await openPieces(copy.folder, paths);
    const segments = inTime(segmentsOf(pieces));
    const ranges = segments.map(({ start, samples }): SampleRange => [start, start + samples]);
    const byPiece = new Map(pieces.map((piece) => [piece, undefined as SampleRange | undefined]));
    for (const [at, { piece }] of segments.entries())
      byPiece.set(piece, [(byPiece.get(piece) ?? ranges[at]!)[0], ranges[at]![1]]);
    const { header } = pieces[0]!.stored;
    return {
      channels: shownChannels(pieces[0]!.channels).map((channel) => describeChannel(header, channel)),
      impedanceTestHz: header.actual.impedanceTestHz || 0,
      firstTimestamp: segments[0]?.firstTimestamp ?? 0,
      pieces: [...byPiece.values()].map((range): SampleRange => range ?? [0, 0]),
      gaps: holesIn(ranges, ranges.at(-1)?.[1] ?? 0).slice(0, MAX_GAPS),
    };
  }

  async overviewCoverage({ copy, recordings }: SignalInput<"overviewCoverage">) {
    const covered: SampleRange[][] = [];
    for (const recording of recordings)
      covered.push((await this.overviews.read(copy, recording, (file) => file.covered)) ?? []);
    return { covered };
  }

  /** One at a time, so that no file has two writers. */
  fillOverview({ copy, recording, range, pieces }: SignalInput<"fillOverview">) {
    const filled = this.filling.then(async () => {
      const placed = await PlacedPieces.open(copy.folder, pieces);
      const file = await this.overviews.openToFill(copy, recording, placed);
      await fillOverview(file, placed, range).finally(() => file.close());
      return { covered: [file.covered] };
    });
    this.filling = filled.catch(() => {});
    return filled;
  }

  /** Fails with `no-overview` if no part that needs one has one. */
  async readWindow({ copy, parts, ...shape }: SignalInput<"readWindow">) {
    const found: WindowPart[] = [];
    for (const { recording, range, pieces } of parts) {
      let bins: Bins | undefined;
      if (!pieces)
        bins = await this.overviews.read(copy, recording, (file) => overviewWindow(file, shape, range));
      else if (pieces.length === 0) bins = new Bins(shape.channels.length, shape.samplesPerBin, range);
      else bins = await sampleWindow(await PlacedPieces.open(copy.folder, pieces), shape, range);
      if (bins) found.push(bins.toPart(recording));
    }
    if (found.length === 0 && parts.length > 0) throw noOverview();
    return { parts: found };
  }

  async judgeSignals({ copy, parts }: SignalInput<"judgeSignals">) {
    let slices: QualitySlices | undefined;
    for (const { recording, startSeconds, samples } of parts) {
      await this.overviews.read(copy, recording, (file) => {
        const ends = () => parts.map((part) => part.startSeconds + part.samples / file.sampleRateHz);
        slices ??= new QualitySlices(file, Math.max(...ends()));
        return slices.add(file, startSeconds, samples);
      });
    }
    if (!slices) throw noOverview();
    return judge(slices);
  }
}
