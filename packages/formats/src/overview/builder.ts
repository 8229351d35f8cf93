import { amplifierCounts, SliceField, type SliceTap } from "@rigdeck/dsp";
import type { Blocks } from "../writing/blocks.ts";
import { cutAtBins, emptyPairs, type ShownChannel, widen, widenOthers } from "./channels.ts";
import { addRow, BANDS, BIN_SAMPLES, Layout, PERIOD_SAMPLES, QualityField, type Row } from "./layout.ts";

/** Rows of each series' finest level, by their number. */
export interface NewRows {
  readonly traces: ReadonlyMap<number, Row>;
  readonly quality: ReadonlyMap<number, Row>;
}

/** Gathers an overview's finest rows in memory, from samples that come in order. The amplifiers' come from a monitor. */
export class OverviewBuilder {
  private readonly layout: Layout;
  private readonly traces = new Map<number, Int16Array>();
  private readonly quality = new Map<number, Float32Array>();
  private readonly blank: Int16Array;
  private readonly slice: Float32Array;

  /** `monitored` gives each amplifier's place among the monitor's channels, where that measures others too. */
  constructor(
    private readonly channels: readonly ShownChannel[],
    private readonly monitored?: readonly number[],
  ) {
    this.layout = new Layout(channels);
    this.blank = emptyPairs(this.layout.traces.width, 1).fill(1, 0, 1);
    this.slice = new Float32Array(this.layout.quality.width);
  }

  /** Takes the other channels, and gives the tap with which to push the same samples to the monitor. */
  add(blocks: Blocks, firstSample: number): SliceTap {
    const placeOf = (channel: number) => this.layout.traceAt(channel, "wideband");
    for (const { bin, range } of cutAtBins(firstSample, blocks.samples, BIN_SAMPLES)) {
      widenOthers(blocks, this.channels, range, this.traceRow(bin), placeOf);
    }
    return { firstSample, samplesPerBin: BIN_SAMPLES, take: (...slice) => this.addSlice(...slice) };
  }

  /** The rows so far. The newest of each series is also kept, since more samples may fall into it. */
  take(): NewRows {
    return { traces: takeRows(this.traces), quality: takeRows(this.quality) };
  }

  private addSlice(firstSample: number, samples: number, figures: Float32Array): void {
    const { amplifiers, quality } = this.layout;
    const { slice } = this;
    const traces = this.traceRow(Math.floor(firstSample / BIN_SAMPLES));
    slice[0] = samples;
    for (let channel = 0; channel < amplifiers; channel++) {
      const from = (this.monitored?.[channel] ?? channel) * SliceField.Count;
      for (let band = 0; band < BANDS.length; band++) {
        const [min, max] = [figures[from + 2 * band]!, figures[from + 2 * band + 1]!];
        widen(traces, 1 + 2 * (band * amplifiers + channel), amplifierCounts(min), amplifierCounts(max));
      }
      const to = 1 + channel * QualityField.Count;
      slice[to + QualityField.Min] = figures[from + SliceField.RawMin]!;
      slice[to + QualityField.Max] = figures[from + SliceField.RawMax]!;
      for (let sum = 0; sum < QualityField.Count - QualityField.WidebandSquares; sum++) {
        slice[to + QualityField.WidebandSquares + sum] = figures[from + SliceField.WidebandSquares + sum]!;
      }
    }
    const period = Math.floor(firstSample / PERIOD_SAMPLES);
    if (!this.quality.has(period)) this.quality.set(period, new Float32Array(quality.width));
    addRow(quality, this.quality.get(period)!, slice);
  }

  private traceRow(bin: number): Int16Array {
    if (!this.traces.has(bin)) this.traces.set(bin, this.blank.slice());
    return this.traces.get(bin)!;
  }
}

function takeRows(rows: Map<number, Row>): Map<number, Row> {
  const taken = new Map(rows);
  const newest = [...rows].at(-1);
  rows.clear();
  if (newest) rows.set(newest[0], newest[1].slice());
  return taken;
}
