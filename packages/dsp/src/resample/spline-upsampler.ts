import { type Resampler, RowWindow, reusedBuffer } from "./resampler.ts";

/** A sample's pull on a cubic spline shrinks by 2 − √3 a row: this far away it is below a double's rounding. */
const REACH_ROWS = 32;

/**
 * Doubles the rate as the SmartBox manual's `upsample2x` does: one cubic spline with not-a-knot ends through
 * each channel. The old samples stay, each is followed by a new one, and the last new one is extrapolated.
 */
export class SplineUpsampler implements Resampler {
  private readonly window: RowWindow;
  private readonly curvatureBuffer = reusedBuffer();
  private readonly outputBuffer = reusedBuffer();
  private doneRows = 0;

  constructor(private readonly channels: number) {
    this.window = new RowWindow(channels);
  }

  push(rows: ArrayLike<number>): Float64Array {
    this.window.append(rows);
    return this.emitUpTo(this.window.end - REACH_ROWS);
  }

  finish(): Float64Array {
    return this.emitUpTo(this.window.end);
  }

  private emitUpTo(endRow: number): Float64Array {
    const { channels, window } = this;
    const output = this.outputBuffer(Math.max(0, endRow - this.doneRows) * 2 * channels);
    if (output.length === 0) return output;
    const y = window.values;
    const m = this.curvatures();
    for (let row = this.doneRows, to = 0; row < endRow; row++, to += 2 * channels) {
      const from = (row - window.first) * channels;
      const isLast = row === window.end - 1;
      // The neighbour that shares the piece of spline; a run of one row is its own.
      const step = isLast ? (row > 0 ? -channels : 0) : channels;
      for (let channel = 0; channel < channels; channel++) {
        const here = from + channel;
        const other = here + step;
        output[to + channel] = y[here]!;
        output[to + channels + channel] = isLast
          ? (3 * y[here]! - y[other]!) / 2 + (5 * m[here]! + m[other]!) / 16
          : (y[here]! + y[other]!) / 2 - (m[here]! + m[other]!) / 16;
      }
    }
    this.doneRows = endRow;
    window.forgetBefore(endRow - REACH_ROWS);
    return output;
  }

  /** The second derivatives m of the spline through the window: m[i−1] + 4·m[i] + m[i+1] = 6·Δ²y[i]. */
  private curvatures(): Float64Array {
    const { channels, window } = this;
    const rows = window.end - window.first;
    const y = window.values;
    const m = this.curvatureBuffer(rows * channels);
    if (rows < 3) return m.fill(0);
    // Not-a-knot ends make m equal to Δ²y in the second and the second-last row; between them, Thomas's algorithm.
    const pivots = new Float64Array(rows);
    for (let row = 1; row < rows - 1; row++) {
      const isFixed = row === 1 || row === rows - 2;
      const pivot = isFixed ? 0 : 1 / (4 - pivots[row - 1]!);
      pivots[row] = pivot;
      for (let i = row * channels; i < (row + 1) * channels; i++) {
        const bend = y[i - channels]! - 2 * y[i]! + y[i + channels]!;
        m[i] = isFixed ? bend : (6 * bend - m[i - channels]!) * pivot;
      }
    }
    for (let row = rows - 3; row > 1; row--) {
      const pivot = pivots[row]!;
      for (let i = row * channels; i < (row + 1) * channels; i++) m[i] = m[i]! - pivot * m[i + channels]!;
    }
    // The curvature runs on in a straight line to each end; three rows are one parabola.
    const inward = rows > 3 ? 2 * channels : channels;
    for (let first = 0, last = (rows - 1) * channels; first < channels; first++, last++) {
      m[first] = 2 * m[first + channels]! - m[first + inward]!;
      m[last] = 2 * m[last - channels]! - m[last - inward]!;
    }
    return m;
  }
}
