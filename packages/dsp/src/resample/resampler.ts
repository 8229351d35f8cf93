/**
 * Changes the rate of one unbroken run of sample-major rows, a piece at a time. The first row that comes
 * out belongs to the same instant as the first that went in, however the input is cut into pieces.
 * A returned array is the resampler's own and holds until its next call.
 */
export interface Resampler {
  /** Takes more rows and gives those that are now settled. */
  push(rows: ArrayLike<number>): Float64Array;
  /** Ends the run and gives the rows that were held back. */
  finish(): Float64Array;
}

/** The newest rows of a run, in a buffer that is reused. */
export class RowWindow {
  values = new Float64Array(0);
  /** The window holds the run's rows from `first` up to, but not including, `end`. */
  first = 0;
  end = 0;

  constructor(private readonly channels: number) {}

  append(rows: ArrayLike<number>): void {
    const used = (this.end - this.first) * this.channels;
    if (used + rows.length > this.values.length) {
      const larger = new Float64Array(used + rows.length);
      larger.set(this.values.subarray(0, used));
      this.values = larger;
    }
    this.values.set(rows, used);
    this.end += rows.length / this.channels;
  }

  forgetBefore(row: number): void {
    const first = Math.min(row, this.end);
    if (first <= this.first) return;
    this.values.copyWithin(0, (first - this.first) * this.channels, (this.end - this.first) * this.channels);
    this.first = first;
  }
}

/** Gives arrays of any length that share one growing buffer. */
export function reusedBuffer(): (length: number) => Float64Array {
  let buffer = new Float64Array(0);
  return (length) => {
    if (length > buffer.length) buffer = new Float64Array(length);
    return buffer.subarray(0, length);
  };
}
