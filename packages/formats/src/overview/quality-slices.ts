import type { ChannelStats } from "@rigdeck/dsp";
import { addRow, type Layout, levelFor, QualityField, type Row, rowOf, rowSamples } from "./layout.ts";
import type { OverviewFile } from "./overview-file.ts";

const MAX_SLICES = 120;
/** Channels × slices; keeps a judgement well within one message. */
const MAX_CELLS = 16_384;

/** A session's quality in equal slices of its time. It follows the amplifiers of the first recording that is added. */
export class QualitySlices {
  readonly names: string[];
  readonly sampleRateHz: number;
  readonly sliceSeconds: number;
  private readonly layout: Layout;
  private readonly level: number;
  private readonly rows: Row[];

  constructor({ layout, sampleRateHz }: OverviewFile, seconds: number) {
    this.layout = layout;
    this.sampleRateHz = sampleRateHz;
    this.names = layout.channels.slice(0, layout.amplifiers).map(({ name }) => name);
    const wanted = (seconds * sampleRateHz) / Math.min(MAX_SLICES, Math.floor(MAX_CELLS / layout.amplifiers));
    this.level = levelFor(layout.quality, wanted / 2);
    const rowsPerSlice = Math.max(1, Math.ceil(wanted / rowSamples(this.level)));
    this.sliceSeconds = (rowsPerSlice * rowSamples(this.level)) / sampleRateHz;
    const length = Math.max(1, Math.ceil(seconds / this.sliceSeconds - 1e-9));
    this.rows = Array.from({ length }, () => new Float32Array(layout.quality.width));
  }

  /** Leaves out a recording with other amplifiers, as after a headstage was changed. */
  async add(overview: OverviewFile, startSeconds: number, samples: number): Promise<void> {
    const { quality, channels, amplifiers } = overview.layout;
    if (amplifiers !== this.names.length || this.names.some((name, at) => channels[at]!.name !== name))
      return;
    const size = rowSamples(this.level);
    const count = Math.ceil(samples / size);
    const rows = await overview.read(quality, this.level, [0, count]);
    for (let row = 0; row < count; row++) {
      const middle = (row * size + Math.min(samples, (row + 1) * size)) / 2;
      const slice = Math.floor((startSeconds + middle / this.sampleRateHz) / this.sliceSeconds);
      const into = this.rows[Math.max(0, Math.min(this.rows.length - 1, slice))]!;
      addRow(this.layout.quality, into, rowOf(quality, rows, row));
    }
  }

  /** By slice and channel. */
  stats(): ChannelStats[][] {
    return this.rows.map((row) => this.names.map((_, channel) => statsOf(row, channel)));
  }
}

function statsOf(row: Row, channel: number): ChannelStats {
  const samples = row[0]!;
  const value = (field: QualityField) => row[1 + channel * QualityField.Count + field]!;
  const rms = (field: QualityField) => Math.sqrt(value(field) / Math.max(1, samples));
  return {
    samples,
    minMicrovolts: value(QualityField.Min),
    maxMicrovolts: value(QualityField.Max),
    widebandRmsMicrovolts: rms(QualityField.WidebandSquares),
    lfpRmsMicrovolts: rms(QualityField.LfpSquares),
    spikeRmsMicrovolts: rms(QualityField.SpikeSquares),
    humRmsMicrovolts: rms(QualityField.HumSquares),
    saturatedSamples: value(QualityField.Saturated),
    crossings: value(QualityField.Crossings),
  };
}
