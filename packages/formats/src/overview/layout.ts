// Where everything lies in an overview file, which docs/sessions.md describes.

/** Samples in a row of level 0. Each further level joins `FAN_OUT` rows of the one below. */
export const BIN_SAMPLES = 960;
export const FAN_OUT = 4;
export const TOP_LEVEL = 7;
export const PAGE_ROWS = 64;

export const BANDS = ["wideband", "lfp", "spike"] as const;

export const rowSamples = (level: number) => BIN_SAMPLES * FAN_OUT ** level;

/** Counts from 0, as `Position` does. */
export const overviewName = (recording: number) => `overview-${recording + 1}.rdo`;

/** An amplifier's values in a row of quality: its raw extremes in µV, then sums over the row's samples. */
export enum QualityField {
  Min,
  Max,
  WidebandSquares,
  LfpSquares,
  SpikeSquares,
  HumSquares,
  Saturated,
  Crossings,
  Count,
}

export type Row = Int16Array | Float32Array;

/** One of an overview's two pyramids. A row whose first value is 0 is empty, so what was never written is too. */
export interface Series {
  readonly firstLevel: number;
  readonly Values: Int16ArrayConstructor | Float32ArrayConstructor;
  readonly width: number;
  /** Adds one row to another. Neither is empty. */
  join(into: Row, from: Row): void;
}

function joinTraces(into: Row, from: Row): void {
  for (let at = 1; at < from.length; at += 2) {
    if (from[at]! < into[at]!) into[at] = from[at]!;
    if (from[at + 1]! > into[at + 1]!) into[at + 1] = from[at + 1]!;
  }
}

function joinQuality(into: Row, from: Row): void {
  into[0]! += from[0]!;
  for (let at = 1; at < from.length; at += QualityField.Count) {
    into[at] = Math.min(into[at]!, from[at]!);
    into[at + 1] = Math.max(into[at + 1]!, from[at + 1]!);
    for (let sum = at + QualityField.WidebandSquares; sum < at + QualityField.Count; sum++)
      into[sum]! += from[sum]!;
  }
}

export function addRow(series: Series, into: Row, from: Row): void {
  if (from[0] === 0) return;
  if (into[0] === 0) into.set(from);
  else series.join(into, from);
}

export const rowOf = ({ width }: Series, rows: Row, index: number) =>
  rows.subarray(index * width, (index + 1) * width);

const QUALITY_LEVEL = 2;

/** The shortest stretch whose quality is known. */
export const PERIOD_SAMPLES = rowSamples(QUALITY_LEVEL);

export class Layout {
  readonly amplifiers: number;
  /** 1, then a minimum and a maximum for each amplifier in each band in turn, then for each other channel. */
  readonly traces: Series;
  /** The number of samples, then the `QualityField`s of each amplifier. */
  readonly quality: Series;

  /** Amplifiers come first. */
  constructor(readonly channels: readonly { readonly name: string; readonly type: string }[]) {
    this.amplifiers = channels.filter(({ type }) => type === "amplifier").length;
    const columns = channels.length + (BANDS.length - 1) * this.amplifiers;
    this.traces = { firstLevel: 0, Values: Int16Array, width: 1 + 2 * columns, join: joinTraces };
    const width = 1 + QualityField.Count * this.amplifiers;
    this.quality = { firstLevel: QUALITY_LEVEL, Values: Float32Array, width, join: joinQuality };
  }

  /** Where a channel's minimum lies in a row of traces. */
  traceAt(channel: number, band: (typeof BANDS)[number]): number {
    const bandsBefore = channel < this.amplifiers ? BANDS.indexOf(band) : BANDS.length - 1;
    return 1 + 2 * (channel + bandsBefore * this.amplifiers);
  }

  /** Pages lie in the order in which they begin in time, so a file grows at its end and needs no index. */
  byteOf(series: Series, level: number, row: number): number {
    const page = Math.floor(row / PAGE_ROWS);
    const start = page * FAN_OUT ** level;
    let bytes = 0;
    let isEarlier = true;
    for (const other of [this.traces, this.quality]) {
      for (let otherLevel = other.firstLevel; otherLevel <= TOP_LEVEL; otherLevel++) {
        if (other === series && otherLevel === level) isEarlier = false;
        const begun = start / FAN_OUT ** otherLevel;
        bytes += (isEarlier ? Math.floor(begun) + 1 : Math.ceil(begun)) * PAGE_ROWS * rowBytes(other);
      }
    }
    return bytes + (row - page * PAGE_ROWS) * rowBytes(series);
  }
}

const rowBytes = ({ Values, width }: Series) => Values.BYTES_PER_ELEMENT * width;

/** The coarsest level of a series whose rows hold at most this many samples, or else its finest. */
export function levelFor({ firstLevel }: Series, samples: number): number {
  let level = firstLevel;
  while (level < TOP_LEVEL && rowSamples(level + 1) <= samples) level++;
  return level;
}
