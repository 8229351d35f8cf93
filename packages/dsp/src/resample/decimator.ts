import { type Resampler, RowWindow, reusedBuffer } from "./resampler.ts";

/** The band that is kept, as a fraction of the new rate. */
export const DECIMATOR_PASSBAND = 0.4;

/** Kaiser's formulas are estimates, so this asks for more than the 80 dB that are promised. */
const DESIGN_ATTENUATION_DB = 86;

/**
 * Keeps every `factor`-th row after a low-pass without delay or phase shift: flat within 0.01 dB up to 0.4 of
 * the new rate, and at least 80 dB down from half of it on. A run of n rows gives ceil(n / factor).
 * Beyond the run's ends the filter sees its first and last value.
 */
export class Decimator implements Resampler {
  private readonly stages: FirStage[];

  constructor(channels: number, factor: number) {
    // The sharp filter is long, so it runs at a low rate, behind a short one that only keeps aliases out of its band.
    const last = smallestDivisor(factor);
    const sharp = new FirStage(channels, last, lowPassTaps(DECIMATOR_PASSBAND / last, 0.5 / last));
    if (last === factor) {
      this.stages = [sharp];
      return;
    }
    const gentleTaps = lowPassTaps(DECIMATOR_PASSBAND / factor, (last - 0.5) / factor);
    this.stages = [new FirStage(channels, factor / last, gentleTaps), sharp];
  }

  push(rows: ArrayLike<number>): Float64Array {
    return this.run(rows, false);
  }

  finish(): Float64Array {
    return this.run([], true);
  }

  private run(rows: ArrayLike<number>, isEnd: boolean): Float64Array {
    const [first, second] = this.stages;
    const output = first!.run(rows, isEnd);
    return second ? second.run(output, isEnd) : output;
  }
}

class FirStage {
  private readonly window: RowWindow;
  private readonly outputBuffer = reusedBuffer();
  private centreRow = 0;

  /** `taps[k]` weighs the two rows that lie k before and after the centre. */
  constructor(
    private readonly channels: number,
    private readonly factor: number,
    private readonly taps: Float64Array,
  ) {
    this.window = new RowWindow(channels);
  }

  run(rows: ArrayLike<number>, isEnd: boolean): Float64Array {
    const { channels, factor, taps, window } = this;
    window.append(rows);
    const { values, first, end } = window;
    const reach = taps.length - 1;
    const count = Math.max(0, Math.ceil((end - (isEnd ? 0 : reach) - this.centreRow) / factor));
    const output = this.outputBuffer(count * channels).fill(0);
    for (let to = 0; to < output.length; to += channels, this.centreRow += factor) {
      for (let k = 0; k <= reach; k++) {
        const tap = taps[k]!;
        const before = (Math.max(this.centreRow - k, 0) - first) * channels;
        const after = (Math.min(this.centreRow + k, end - 1) - first) * channels;
        for (let c = 0; c < channels; c++) {
          output[to + c] = output[to + c]! + tap * (values[before + c]! + values[after + c]!);
        }
      }
    }
    window.forgetBefore(this.centreRow - reach);
    return output;
  }
}

/** One half of a Kaiser-windowed sinc with a gain of 1; the centre counts twice. Edges are in cycles per sample. */
function lowPassTaps(passEdge: number, stopEdge: number): Float64Array {
  const reach = Math.ceil((DESIGN_ATTENUATION_DB - 7.95) / (2.285 * 2 * Math.PI * (stopEdge - passEdge)) / 2);
  const beta = 0.1102 * (DESIGN_ATTENUATION_DB - 8.7);
  const taps = Float64Array.from({ length: reach + 1 }, (_, k) => {
    const angle = Math.PI * (passEdge + stopEdge) * k;
    return (k === 0 ? 0.5 : Math.sin(angle) / angle) * besselI0(beta * Math.sqrt(1 - (k / reach) ** 2));
  });
  const gain = 2 * taps.reduce((sum, tap) => sum + tap);
  return taps.map((tap) => tap / gain);
}

function besselI0(x: number): number {
  let sum = 1;
  for (let k = 1, term = 1; term > sum * Number.EPSILON; k++) {
    term *= (x / (2 * k)) ** 2;
    sum += term;
  }
  return sum;
}

function smallestDivisor(factor: number): number {
  for (let divisor = 2; divisor * divisor <= factor; divisor++) if (factor % divisor === 0) return divisor;
  return factor;
}
