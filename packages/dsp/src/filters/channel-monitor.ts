import { MonitorField, SliceField } from "../../assembly/layout.ts";
import type { Columns } from "../columns.ts";
import { designFilters, type FilterOptions } from "./coefficients.ts";
import { CHUNK_ROWS, kernel } from "./kernel.ts";
import { checkChannelCount, Lanes, recordStart } from "./lanes.ts";

export interface MonitorOptions extends Pick<FilterOptions, "sampleRateHz" | "notchHz"> {
  readonly channelCount: number;
}

/** One channel over one period. Wideband is what the notch leaves, mean included; it splits into LFP and spike band. */
export interface ChannelStats {
  readonly samples: number;
  readonly minMicrovolts: number;
  readonly maxMicrovolts: number;
  readonly widebandRmsMicrovolts: number;
  readonly lfpRmsMicrovolts: number;
  readonly spikeRmsMicrovolts: number;
  /** What the notch removed; 0 without one. */
  readonly humRmsMicrovolts: number;
  /** Unfiltered samples at or beyond `SATURATION_MICROVOLTS`. */
  readonly saturatedSamples: number;
  /** Times that the spike band reached its threshold from the side of zero. */
  readonly crossings: number;
}

/** Hears what a push finds, in slices that never cross the edge of a bin. Bins are aligned to sample 0. */
export interface SliceTap {
  /** Of the push's first row. */
  readonly firstSample: number;
  readonly samplesPerBin: number;
  /** Channel `c` has its figures from `c * SliceField.Count` on. They are valid until this returns. */
  take(firstSample: number, samples: number, figures: Float32Array): void;
}

const FIELDS = MonitorField.Count;

/** Measures every channel of a stream in one pass, period by period. */
export class ChannelMonitor {
  private readonly channels: readonly number[];
  private readonly coefficients: Float32Array;
  private readonly state: Float32Array;
  /** The kernel's sums, moved here after every push so that a long period loses no digits. */
  private readonly totals: Float64Array;
  private readonly figures: Float32Array;
  private samples = 0;
  private fresh = true;

  constructor(options: MonitorOptions) {
    checkChannelCount(options.channelCount);
    this.channels = Array.from({ length: options.channelCount }, (_, channel) => channel);
    this.coefficients = designFilters(options);
    this.state = new Float32Array(options.channelCount * FIELDS);
    this.totals = new Float64Array(this.state.length);
    this.figures = new Float32Array(options.channelCount * SliceField.Count);
    this.setThresholds([]);
    this.startPeriod();
  }

  /** One for each channel, of either sign; 0 counts upward crossings. A channel without one counts none. */
  setThresholds(microvolts: ArrayLike<number | null | undefined>) {
    for (const channel of this.channels) {
      this.state[channel * FIELDS + MonitorField.Threshold] = microvolts[channel] ?? Infinity;
    }
  }

  /** Takes the first `rows` rows of `source`, which is not kept. */
  push(source: Columns, rows: number, tap?: SliceTap) {
    if (rows === 0 || this.channels.length === 0) return;
    const lanes = new Lanes(source, this.channels, rows);
    kernel().coefficients.set(this.coefficients);
    lanes.lendRecords(this.state, FIELDS);
    for (let row = 0; row < rows; ) {
      const sample = (tap?.firstSample ?? 0) + row;
      const count = Math.min(rows - row, tap ? tap.samplesPerBin - (sample % tap.samplesPerBin) : rows);
      this.measureSlice(lanes, row, row + count);
      tap?.take(sample, count, this.sliceFigures(lanes));
      row += count;
    }
    lanes.reclaimRecords(this.state, FIELDS);
    this.moveSumsToTotals();
    this.samples += rows;
  }

  /** Ends the period and starts the next. In a period without samples every figure is 0. */
  take(): ChannelStats[] {
    const { samples } = this;
    const stats = this.channels.map((channel) => {
      const extreme = (field: MonitorField) => (samples ? this.state[channel * FIELDS + field]! : 0);
      const total = (field: MonitorField) => this.totals[channel * FIELDS + field]!;
      const rms = (field: MonitorField) => (samples ? Math.sqrt(total(field) / samples) : 0);
      return {
        samples,
        minMicrovolts: extreme(MonitorField.Min),
        maxMicrovolts: extreme(MonitorField.Max),
        widebandRmsMicrovolts: rms(MonitorField.WidebandSquares),
        lfpRmsMicrovolts: rms(MonitorField.LfpSquares),
        spikeRmsMicrovolts: rms(MonitorField.SpikeSquares),
        humRmsMicrovolts: rms(MonitorField.HumSquares),
        saturatedSamples: total(MonitorField.Saturated),
        crossings: total(MonitorField.Crossings),
      };
    });
    this.startPeriod();
    return stats;
  }

  /** After a gap: starts the filters again from the next sample. The period goes on. */
  reset() {
    this.fresh = true;
  }

  private measureSlice(lanes: Lanes, firstRow: number, endRow: number) {
    const { run, input, records, coefficients, slices } = kernel();
    for (let row = firstRow; row < endRow; row += CHUNK_ROWS) {
      const count = Math.min(CHUNK_ROWS, endRow - row);
      lanes.loadRows(row, count);
      run.monitor(
        input.byteOffset,
        lanes.strideBytes,
        count,
        lanes.groups,
        records.byteOffset,
        coefficients.byteOffset,
        Number(this.fresh),
        slices.byteOffset,
        Number(row === firstRow),
      );
      this.fresh = false;
    }
  }

  private sliceFigures({ ofChannel }: Lanes) {
    const { slices } = kernel();
    const { figures } = this;
    const fields = SliceField.Count;
    for (let channel = 0; channel < ofChannel.length; channel++) {
      const start = recordStart(ofChannel[channel]!, fields);
      for (let field = 0; field < fields; field++)
        figures[channel * fields + field] = slices[start + 4 * field]!;
    }
    return figures;
  }

  private moveSumsToTotals() {
    for (let record = 0; record < this.state.length; record += FIELDS) {
      for (let at = record + MonitorField.WidebandSquares; at < record + FIELDS; at++) {
        this.totals[at]! += this.state[at]!;
        this.state[at] = 0;
      }
    }
  }

  private startPeriod() {
    this.samples = 0;
    this.totals.fill(0);
    for (const channel of this.channels) {
      this.state[channel * FIELDS + MonitorField.Min] = Infinity;
      this.state[channel * FIELDS + MonitorField.Max] = -Infinity;
    }
  }
}
