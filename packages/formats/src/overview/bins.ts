import type { SampleRange, WindowPart } from "@rigdeck/protocol";
import { emptyPairs, widen } from "./channels.ts";

/** The bins that a range touches, for some channels. They are aligned to sample 0, so that panning never changes one. */
export class Bins {
  readonly first: number;
  readonly count: number;
  readonly values: Int16Array;

  constructor(
    channels: number,
    readonly samplesPerBin: number,
    [from, to]: SampleRange,
  ) {
    this.first = Math.floor(from / samplesPerBin);
    this.count = Math.max(0, Math.ceil(to / samplesPerBin) - this.first);
    this.values = emptyPairs(2 * channels * this.count);
  }

  get range(): SampleRange {
    return [this.first * this.samplesPerBin, (this.first + this.count) * this.samplesPerBin];
  }

  /** `bin` counts from sample 0. */
  placeOf(channel: number, bin: number): number {
    return 2 * (channel * this.count + bin - this.first);
  }

  widen(channel: number, bin: number, min: number, max: number): void {
    if (bin >= this.first) widen(this.values, this.placeOf(channel, bin), min, max);
  }

  toPart(recording: number): WindowPart {
    const values = Buffer.from(this.values.buffer).toString("base64");
    return {
      recording,
      firstSample: this.range[0],
      samplesPerBin: this.samplesPerBin,
      bins: this.count,
      values,
    };
  }
}
