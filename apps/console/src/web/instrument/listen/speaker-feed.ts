import { FRAME_SCALES } from "@rigdeck/protocol";

/** The signal that drives the speakers fully at full volume. */
const FULL_SCALE_MICROVOLTS = 250;

/** Turns a channel's samples into sound at the speakers' rate, without a seam from one frame to the next. */
export class SpeakerFeed {
  /** Mutes what lies within ± this, and takes it off the rest, as the board's own noise slicer does. */
  gateMicrovolts = 0;
  private previous = 0;
  /** Where the next sound sample lies, in samples after `previous`. */
  private position = 0;

  constructor(private readonly speakerRateHz: number) {}

  /** How many sound samples the next `count` samples will give. */
  lengthFor(count: number, sampleRateHz: number): number {
    return Math.max(0, Math.ceil(((count - this.position) * this.speakerRateHz) / sampleRateHz));
  }

  /** Fills `sound`, which has the length that `lengthFor` gave. */
  convert(samples: Int16Array, sampleRateHz: number, sound: Float32Array): void {
    const step = sampleRateHz / this.speakerRateHz;
    for (let index = 0; index < sound.length; index++) {
      const at = this.position + index * step;
      const whole = Math.min(samples.length - 1, Math.max(0, Math.floor(at)));
      const before = whole === 0 ? this.previous : samples[whole - 1]!;
      const microvolts = (before + (samples[whole]! - before) * (at - whole)) * FRAME_SCALES.amplifier.gain;
      const beyondGate = Math.max(0, Math.abs(microvolts) - this.gateMicrovolts);
      sound[index] = Math.sign(microvolts) * Math.tanh(beyondGate / FULL_SCALE_MICROVOLTS);
    }
    this.position += sound.length * step - samples.length;
    this.previous = samples.at(-1) ?? this.previous;
  }
}
