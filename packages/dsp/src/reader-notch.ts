const BANDWIDTH_HZ = 10;

/**
 * The mains notch that Intan's MATLAB and Python readers apply on loading a file. It passes its first two samples
 * unchanged. Feeding a signal in parts gives the same result as feeding it whole.
 */
export class ReaderNotch {
  private readonly gain: number;
  private readonly feedback1: number;
  private readonly feedback2: number;
  /** For each channel: the last two inputs, then the last two outputs. */
  private readonly history: Float64Array;
  private rowsSeen = 0;

  constructor(
    notchHz: number,
    sampleRateHz: number,
    private readonly channels: number,
  ) {
    this.feedback2 = Math.exp((-Math.PI * BANDWIDTH_HZ) / sampleRateHz) ** 2;
    this.gain = (1 + this.feedback2) / 2;
    this.feedback1 = 2 * this.gain * Math.cos((2 * Math.PI * notchHz) / sampleRateHz);
    this.history = new Float64Array(4 * channels);
  }

  /** Filters sample-major values in place. */
  apply(values: Float64Array): void {
    const { gain, feedback1, feedback2, history, channels } = this;
    for (let index = 0; index < values.length; this.rowsSeen++) {
      const started = this.rowsSeen >= 2;
      for (let at = 0; at < 4 * channels; at += 4, index++) {
        const input = values[index]!;
        const lastInput = history[at]!;
        const lastOutput = history[at + 2]!;
        const output = started
          ? gain * (input + history[at + 1]!) -
            feedback1 * (lastInput - lastOutput) -
            feedback2 * history[at + 3]!
          : input;
        history[at] = input;
        history[at + 1] = lastInput;
        history[at + 2] = output;
        history[at + 3] = lastOutput;
        values[index] = output;
      }
    }
  }
}
