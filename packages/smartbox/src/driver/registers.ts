import { dspCutoff, lowerCutoff, upperCutoff } from "./bandwidth.ts";
import { rateOf } from "./rates.ts";
import type { Band } from "./sampling.ts";

export interface ChipMode {
  fastSettle?: boolean;
  /** Sends the test current into one amplifier (0 to 63) through the capacitor of a range (0 to 2). */
  impedanceTest?: { range: number; amplifier: number };
}

const CAPACITOR_BITS = [0x00, 0x08, 0x18];
const AUX_INPUT_ON = 0x80;

/** The values of an RHD2000's registers 0 to 21. Those of 3 and 6 are only what the other lists start from. */
export function chipRegisters(band: Band, { fastSettle, impedanceTest }: ChipMode = {}): number[] {
  const { adcBufferBias, muxBias } = rateOf(band.sampleRateHz);
  const { rh1, rh2 } = upperCutoff(band.upperHz);
  const { rl, extraStep } = lowerCutoff(band.lowerHz);
  return [
    fastSettle ? 0xfe : 0xde,
    0x40 | adcBufferBias, // with the supply sensor on
    muxBias,
    0x02,
    0x80 | (band.dspEnabled ? 0x10 : 0) | dspCutoff(band.dspCutoffHz, band.sampleRateHz).setting,
    impedanceTest ? 0x41 | CAPACITOR_BITS[impedanceTest.range]! : 0x40,
    0x80,
    impedanceTest?.amplifier ?? 0,
    rh1.fine,
    AUX_INPUT_ON | rh1.coarse,
    rh2.fine,
    AUX_INPUT_ON | rh2.coarse,
    rl.fine,
    AUX_INPUT_ON | (extraStep ? 0x40 : 0) | rl.coarse,
    ...Array<number>(8).fill(0xff), // every amplifier powered
  ];
}
