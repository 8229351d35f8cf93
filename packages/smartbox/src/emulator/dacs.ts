import { AMPLIFIER_ZERO } from "@rigdeck/dsp";
import { CONTROL, DAC_COUNT, WIRE_IN } from "../driver/endpoints.ts";

const ENABLED = 0x200;
const AUDIO_DACS = 2;

const limited = (value: number, span: number) => Math.max(-span, Math.min(span - 1, value));

/** The path inside the FPGA from a sample to a DAC and its comparator, in the firmware's own integers. */
export class Dacs {
  readonly thresholds = new Uint16Array(DAC_COUNT);
  readonly polarities = new Uint8Array(DAC_COUNT);
  readonly highpass = { on: false, coefficient: 0 };
  /** The samples of the frame under way, which reach the DACs in the next. */
  readonly incoming = new Uint16Array(DAC_COUNT);
  private readonly samples = new Uint16Array(DAC_COUNT);
  private readonly states = new Int32Array(DAC_COUNT);

  constructor(private readonly wires: Uint16Array) {}

  /** The sixteen TTL output pins. */
  get ttlOut() {
    const byHand = this.wires[WIRE_IN.ttlOut]!;
    if (!(this.wires[WIRE_IN.control]! & CONTROL.comparators)) return byHand;
    let word = byHand & 0xff00;
    for (let dac = 0; dac < DAC_COUNT; dac++) {
      if (!this.isEnabled(dac)) continue;
      const above = this.filtered(dac) + AMPLIFIER_ZERO - this.thresholds[dac]!;
      if (this.polarities[dac] ? above >= 0 : above <= 0) word |= 1 << dac;
    }
    return word;
  }

  /** The code that a DAC puts out. */
  code(dac: number) {
    if (!this.isEnabled(dac)) return AMPLIFIER_ZERO;
    const control = this.wires[WIRE_IN.control]!;
    const slice = dac < AUDIO_DACS ? 16 * ((control >> 6) & 0x7f) : 0;
    const value = this.filtered(dac);
    const sliced = Math.sign(value) * Math.max(0, Math.abs(value) - slice);
    return limited(sliced * 2 ** (control >> 13), 32768) + AMPLIFIER_ZERO;
  }

  start() {
    this.incoming.fill(AMPLIFIER_ZERO);
  }

  /** The start of a frame: the filters move, and the previous frame's samples come in. */
  step() {
    for (let dac = 0; dac < DAC_COUNT; dac++) {
      this.states[dac]! += Math.floor((this.excess(dac) * this.highpass.coefficient) / 4);
      this.samples[dac] = this.incoming[dac]!;
    }
  }

  private isEnabled(dac: number) {
    return (this.wires[WIRE_IN.dacs + dac]! & ENABLED) !== 0;
  }

  private excess(dac: number) {
    return limited(4 * (this.samples[dac]! - AMPLIFIER_ZERO) - (this.states[dac]! >> 14), 131072);
  }

  private filtered(dac: number) {
    return this.highpass.on ? this.excess(dac) >> 2 : this.samples[dac]! - AMPLIFIER_ZERO;
  }
}
