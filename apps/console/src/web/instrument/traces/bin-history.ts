import type { Frame } from "@rigdeck/protocol";

/** A bin whose min lies above its max was never received. */
const HOLE_MIN = 32767;
const HOLE_MAX = -32768;
const BYTES_PER_BIN = 4;

export interface HistoryLimits {
  seconds: number;
  bytes: number;
}

/**
 * The newest min/max bins of some channels, in a ring of fixed size: older bins are overwritten.
 * Bins are numbered by sample, so a frame that was dropped leaves a hole and shifts nothing.
 */
export class BinHistory {
  readonly run: number;
  readonly samplesPerBin: number;
  readonly sampleRateHz: number;
  /** The bins from `start` up to, but without, `end` are held. */
  start = 0;
  end = 0;
  private readonly capacity: number;
  private readonly values: Int16Array;
  private readonly places: Map<string, number>;

  constructor(
    readonly channels: readonly string[],
    like: Pick<Frame, "run" | "samplesPerRow" | "sampleRateHz">,
    limits: HistoryLimits,
  ) {
    this.run = like.run;
    this.samplesPerBin = like.samplesPerRow;
    this.sampleRateHz = like.sampleRateHz;
    const affordable = limits.bytes / BYTES_PER_BIN / channels.length;
    this.capacity = Math.ceil(Math.min(affordable, (limits.seconds * 1000) / this.msPerBin));
    this.values = new Int16Array(2 * this.capacity * channels.length);
    this.places = new Map(channels.map((name, place) => [name, place]));
  }

  get msPerBin(): number {
    return (1000 * this.samplesPerBin) / this.sampleRateHz;
  }

  /** Whether the frame is on the same clock and has bins of the same size. */
  fits(frame: Frame): boolean {
    const sameClock = frame.run === this.run && frame.sampleRateHz === this.sampleRateHz;
    return sameClock && frame.samplesPerRow === this.samplesPerBin;
  }

  /** Copies an envelope frame of the same channels. */
  append(frame: Frame): void {
    const first = Math.round(frame.firstSample / this.samplesPerBin);
    this.extend(first, first + frame.rows);
    for (let row = Math.max(0, this.start - first); row < frame.rows; row++) {
      let from = 2 * row * frame.channels;
      let to = 2 * ((first + row) % this.capacity);
      for (let place = 0; place < frame.channels; place++, from += 2, to += 2 * this.capacity) {
        this.values[to] = frame.values[from]!;
        this.values[to + 1] = frame.values[from + 1]!;
      }
    }
  }

  /** Fills the first `count` places of `mins` and `maxes` from bin `first` on, with NaN for what is not held. */
  read(channel: string, first: number, count: number, mins: Float32Array, maxes: Float32Array): void {
    mins.fill(Number.NaN, 0, count);
    maxes.fill(Number.NaN, 0, count);
    const place = this.places.get(channel);
    if (place === undefined) return;
    const { values, capacity } = this;
    const skipped = Math.max(0, this.start - first);
    const stop = Math.min(count, this.end - first);
    let slot = (first + skipped) % capacity;
    for (let index = skipped; index < stop; index++) {
      const at = 2 * (place * capacity + slot);
      if (values[at]! <= values[at + 1]!) {
        mins[index] = values[at]!;
        maxes[index] = values[at + 1]!;
      }
      if (++slot === capacity) slot = 0;
    }
  }

  /** The extremes of the bins from `first` up to `end`, or null if none of them is held. */
  range(channel: string, first: number, end: number): { min: number; max: number } | null {
    const place = this.places.get(channel);
    if (place === undefined) return null;
    let min = HOLE_MIN;
    let max = HOLE_MAX;
    for (let bin = Math.max(first, this.start); bin < Math.min(end, this.end); bin++) {
      const at = 2 * (place * this.capacity + (bin % this.capacity));
      min = Math.min(min, this.values[at]!);
      max = Math.max(max, this.values[at + 1]!);
    }
    return min <= max ? { min, max } : null;
  }

  /** Moves the end of a window back over a hole, to where the bins before it stop. */
  endOfBinsBefore(end: number): number {
    let bin = Math.min(end, this.end);
    while (bin > this.start && !this.range(this.channels[0]!, bin - 1, bin)) bin--;
    return bin;
  }

  /** Makes room for the bins from `first` up to `end`, and marks any skipped before them as a hole. */
  private extend(first: number, end: number): void {
    if (this.start === this.end) this.start = this.end = first;
    for (let bin = Math.max(this.end, end - this.capacity); bin < first; bin++) {
      for (let at = 2 * (bin % this.capacity); at < this.values.length; at += 2 * this.capacity) {
        this.values[at] = HOLE_MIN;
        this.values[at + 1] = HOLE_MAX;
      }
    }
    this.end = Math.max(this.end, end);
    this.start = Math.max(Math.min(this.start, first), this.end - this.capacity);
  }
}
