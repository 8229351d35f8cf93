import { FRAMES_PER_BLOCK } from "./frame.ts";
import type { FrameLayout } from "./layout.ts";
import { rateOf } from "./rates.ts";
import { Replies } from "./replies.ts";

/** Each chip's temperature as Intan's program reports it: the mean over the last 0.1 s or so. */
export class TemperatureAverager {
  private readonly windowBlocks: number;
  private readonly recent: number[][];

  constructor(private readonly layout: FrameLayout) {
    const { intanBlocksPerRead } = rateOf(layout.sampleRateHz);
    this.windowBlocks = Math.max(4, 4 * Math.floor((3 * intanBlocksPerRead) / 4));
    this.recent = layout.chips.map(() => []);
  }

  /** Takes whole blocks of raw frames. Gives °C, block after block, for each of `layout.chips`. */
  push(frames: Uint16Array): Float64Array {
    const { chips, streams, wordsPerFrame } = this.layout;
    const blocks = Math.floor(frames.length / (FRAMES_PER_BLOCK * wordsPerFrame));
    const celsius = new Float64Array(blocks * chips.length);
    for (let block = 0; block < blocks; block++) {
      this.recent.forEach((values, chip) => {
        values.unshift(new Replies(frames, streams, chips[chip]!.stream, block).celsius);
        if (values.length > this.windowBlocks) values.pop();
        celsius[block * chips.length + chip] = values.reduce((sum, value) => sum + value) / values.length;
      });
    }
    return celsius;
  }
}
