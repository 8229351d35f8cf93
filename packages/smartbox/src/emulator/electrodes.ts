import { MICROVOLTS_PER_COUNT } from "@rigdeck/dsp";
import type { Electrode } from "./options.ts";

const DAC_VOLTS_PER_STEP = 1.225 / 256;
const CHIP_FARADS = 14e-12;
const LONGEST_CYCLE = 1024;

/** Impedances from 10 kΩ to 5 MΩ, evenly on a log scale; the higher, the more like a capacitor. */
export function spreadOfElectrodes(count: number): Electrode[] {
  return Array.from({ length: count }, (_, channel) => {
    const position = channel / (count - 1);
    return { ohms: Math.round(10_000 * 500 ** position), degrees: Math.round(-25 - 50 * position) };
  });
}

/**
 * The voltage that a chip's test DAC raises on an electrode. It listens to the values that register 6
 * really gets: each finished cycle gives the period, amplitude and phase of the response during the next.
 */
export class TestCurrent {
  private cycle: number[] = [];
  private response = { counts: 0, radians: 0, radiansPerFrame: 0 };

  /** The response in this frame, in amplifier counts. */
  get counts() {
    const { counts, radians, radiansPerFrame } = this.response;
    return counts * Math.cos(radians + radiansPerFrame * this.cycle.length);
  }

  /** Takes register 6 as it stands at the end of a frame. */
  step(level: number, farads: number, electrode: Electrode, sampleRateHz: number) {
    const falling = level < 128 && (this.cycle.at(-1) ?? 0) >= 128;
    if (falling) this.respond(farads, electrode, sampleRateHz);
    if (falling || this.cycle.length > LONGEST_CYCLE) {
      if (!falling) this.response.counts = 0;
      this.cycle = [];
    }
    this.cycle.push(level);
  }

  private respond(farads: number, electrode: Electrode, sampleRateHz: number) {
    const period = this.cycle.length;
    const radiansPerFrame = (2 * Math.PI) / period;
    let re = 0;
    let im = 0;
    this.cycle.forEach((level, frame) => {
      re += (level - 128) * Math.cos(radiansPerFrame * frame);
      im -= (level - 128) * Math.sin(radiansPerFrame * frame);
    });
    const dacVolts = (2 / period) * Math.hypot(re, im) * DAC_VOLTS_PER_STEP;
    const amperes = radiansPerFrame * sampleRateHz * farads * dacVolts;
    const load = loadOf(electrode, sampleRateHz / period, sampleRateHz);
    // The current leads the DAC by a quarter turn; the chip smooths the steps and answers three frames late.
    this.response = {
      counts: (1e6 * amperes * load.ohms) / (1 + 18 / period ** 2) / MICROVOLTS_PER_COUNT,
      radians: Math.atan2(im, re) + Math.PI / 2 + load.radians - 3 * radiansPerFrame,
      radiansPerFrame,
    };
  }
}

/** A constant-phase electrode beside the chip's own capacitance, with the bias that Intan found by trial. */
function loadOf({ ohms, degrees }: Electrode, hz: number, sampleRateHz: number) {
  const magnitude = ohms * (hz / 1000) ** (degrees / 90);
  const bias = 1 + 10 * Math.exp(-sampleRateHz / 2500) * Math.cos((2 * Math.PI * sampleRateHz) / 15_000);
  const resistance = bias * magnitude * Math.cos((degrees * Math.PI) / 180);
  const reactance = magnitude * Math.sin((degrees * Math.PI) / 180);
  const squared = resistance ** 2 + reactance ** 2;
  const conductance = resistance / squared;
  const susceptance = 2 * Math.PI * hz * CHIP_FARADS - reactance / squared;
  return { ohms: 1 / Math.hypot(conductance, susceptance), radians: -Math.atan2(susceptance, conductance) };
}
