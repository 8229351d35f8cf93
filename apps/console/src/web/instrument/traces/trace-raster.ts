import type { SignalType } from "@rigdeck/protocol";
import type { BinHistory } from "./bin-history.ts";
import type { Box } from "./layout.ts";
import { spanOf, toUnit } from "./scales.ts";

/** Half the least height of a line or point, in CSS pixels. */
const HALF_LINE = 0.65;

export interface Trace {
  channel: string;
  type: SignalType;
  plot: Box;
  /** Red in the lowest byte, opacity in the highest. */
  ink: number;
}

/** How traces look, whatever their data. All plots are equally wide. */
export interface Scene {
  traces: readonly Trace[];
  scaleMicrovolts: number;
  windowMs: number;
  points: boolean;
  /** How far, in plot heights, an amplifier's trace may reach into its neighbours before it is cut off. */
  spill: number;
}

/** Which pixel columns to draw. Column `n` of a signal is the `n`th since its sample 0. */
interface Stretch {
  firstColumn: number;
  columns: number;
  /** Where the first of them goes, from each plot's left edge. */
  x: number;
}

/**
 * Draws envelopes straight into pixels. Without a GPU a canvas path of this many noisy edges takes
 * several times as long, and one vertical run for each column is all that an envelope needs.
 */
export class TraceRaster {
  readonly pixels: Uint32Array<ArrayBuffer>;
  private mins = new Float32Array(0);
  private maxes = new Float32Array(0);

  /** The size is in device pixels, of which `ratio` make one CSS pixel. */
  constructor(
    readonly width: number,
    readonly height: number,
    readonly ratio: number,
  ) {
    this.pixels = new Uint32Array(width * height);
  }

  clear(left: number, columns: number): void {
    for (let row = left; row < this.pixels.length; row += this.width) this.pixels.fill(0, row, row + columns);
  }

  /** Each column gets the extremes of the line through the bins' centres, so no peak falls between two. */
  draw(history: BinHistory, scene: Scene, trace: Trace, stretch: Stretch): void {
    const { ratio } = this;
    const binsPerColumn = scene.windowMs / history.msPerBin / Math.round(trace.plot.width * ratio);
    const overlap = (Math.max(0, ratio - 1) / 2) * binsPerColumn;
    const reach = binsPerColumn + 2 * overlap;
    const origin = stretch.firstColumn * binsPerColumn - 0.5 - overlap;
    const firstBin = Math.floor(origin);
    this.load(history, trace.channel, firstBin, Math.ceil(stretch.columns * binsPerColumn + reach) + 3);
    const { mins, maxes } = this;

    const { bottom, top } = spanOf(trace.type, scene.scaleMicrovolts);
    const plotTop = trace.plot.top * ratio;
    const plotHeight = trace.plot.height * ratio;
    const perUnit = plotHeight / (top - bottom);
    const zeroY = plotTop + (top - toUnit(trace.type, 0)) * perUnit;
    const perValue = (toUnit(trace.type, 1) - toUnit(trace.type, 0)) * perUnit;
    const spill = trace.type === "amplifier" ? scene.spill * plotHeight : 0;
    const half = ratio * HALF_LINE;
    const highest = Math.max(0, plotTop - spill) + half;
    const lowest = Math.min(this.height, plotTop + plotHeight + spill) - half;
    const left = Math.round(trace.plot.left * ratio) + stretch.x;

    for (let column = 0; column < stretch.columns; column++) {
      const from = origin - firstBin + column * binsPerColumn;
      const to = from + reach;
      let min = Number.POSITIVE_INFINITY;
      let max = Number.NEGATIVE_INFINITY;
      // A comparison with NaN is false, so holes add nothing.
      for (let bin = Math.ceil(from); bin < to; bin++) {
        if (mins[bin]! < min) min = mins[bin]!;
        if (maxes[bin]! > max) max = maxes[bin]!;
      }
      for (let side = 0; side < (scene.points ? 0 : 2); side++) {
        const at = side ? to : from;
        const bin = at | 0;
        const low = mins[bin]! + (mins[bin + 1]! - mins[bin]!) * (at - bin);
        const high = maxes[bin]! + (maxes[bin + 1]! - maxes[bin]!) * (at - bin);
        if (low < min) min = low;
        if (high > max) max = high;
      }
      if (min > max) continue;
      const upper = Math.min(lowest, Math.max(highest, zeroY - max * perValue));
      const lower = Math.min(lowest, Math.max(highest, zeroY - min * perValue));
      if (scene.points && lower - upper > 2 * half) {
        this.run(left + column, upper - half, upper + half, trace.ink);
        this.run(left + column, lower - half, lower + half, trace.ink);
      } else {
        // Only a run that is thinner than the line grows, so that peaks keep their true height.
        const grow = Math.max(0, half - (lower - upper) / 2);
        this.run(left + column, upper - grow, lower + grow, trace.ink);
      }
    }
  }

  private load(history: BinHistory, channel: string, firstBin: number, count: number): void {
    if (this.mins.length < count) {
      this.mins = new Float32Array(count);
      this.maxes = new Float32Array(count);
    }
    history.read(channel, firstBin, count, this.mins, this.maxes);
  }

  /** A vertical run whose two end pixels are as opaque as they are covered. */
  private run(x: number, fromY: number, toY: number, ink: number): void {
    const { pixels, width } = this;
    const colour = ink & 0xffffff;
    const opacity = ink >>> 24;
    for (let y = fromY | 0, at = y * width + x; y < toY; y++, at += width) {
      const alpha = (opacity * (Math.min(y + 1, toY) - Math.max(y, fromY))) | 0;
      if (alpha >= pixels[at]! >>> 24) pixels[at] = colour | (alpha << 24);
    }
  }
}
