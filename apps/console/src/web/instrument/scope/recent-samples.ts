import type { Frame } from "@rigdeck/protocol";

/** The last samples of one channel of a view, in one piece. After a hole it starts again. */
export class RecentSamples {
  /** Twice the capacity, so that old samples are moved down only now and then. */
  private readonly buffer: Float32Array;
  private filled = 0;
  /** The row after the newest, counted from the board's sample 0. */
  end = 0;

  constructor(private readonly capacity: number) {
    this.buffer = new Float32Array(2 * capacity);
  }

  get length(): number {
    return Math.min(this.filled, this.capacity);
  }

  /** Takes the frame's channel at `place`, times `gain`. */
  append(frame: Frame, place: number, gain: number): void {
    const first = Math.round(frame.firstSample / frame.samplesPerRow);
    if (first !== this.end) this.filled = 0;
    for (let row = 0; row < frame.rows; row++) {
      if (this.filled === this.buffer.length) {
        this.buffer.copyWithin(0, this.capacity);
        this.filled = this.capacity;
      }
      this.buffer[this.filled++] = frame.values[row * frame.channels + place]! * gain;
    }
    this.end = first + frame.rows;
  }

  /** At most `count` samples, valid until the next append. */
  last(count = this.capacity): Float32Array {
    return this.buffer.subarray(this.filled - Math.min(Math.round(count), this.length), this.filled);
  }
}
