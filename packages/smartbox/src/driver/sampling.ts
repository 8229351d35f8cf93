import { BoardError } from "../board-error.ts";
import { dspCutoff, lowerCutoff, upperCutoff } from "./bandwidth.ts";
import { MAX_DELAY } from "./cable.ts";
import { type BoardWarning, requireRange, requireWhole } from "./checks.ts";
import { PORTS, type Port } from "./endpoints.ts";
import { rateOf } from "./rates.ts";

/** The sample rate and the amplifiers' band. */
export interface Band {
  sampleRateHz: number;
  lowerHz: number;
  upperHz: number;
  dspEnabled: boolean;
  dspCutoffHz: number;
}

/** What the user asks for. */
export interface Sampling extends Band {
  /** Delays of 0 to 15 that replace the scan's at every rate; null or absent leaves a port automatic. */
  manualCableDelays: Partial<Record<Port, number | null>>;
}

/** What the hardware makes of it. */
export interface ActualSampling extends Band {
  warnings: BoardWarning[];
}

export const DEFAULT_SAMPLING: Readonly<Sampling> = {
  sampleRateHz: 20_000,
  lowerHz: 0.1,
  upperHz: 7500,
  dspEnabled: true,
  dspCutoffHz: 1,
  manualCableDelays: {},
};

/** Fills in the defaults and refuses what is out of range. */
export function checkSampling(request: Partial<Sampling>): Sampling {
  const sampling = {
    sampleRateHz: rateOf(request.sampleRateHz ?? DEFAULT_SAMPLING.sampleRateHz).hz,
    lowerHz: request.lowerHz ?? DEFAULT_SAMPLING.lowerHz,
    upperHz: request.upperHz ?? DEFAULT_SAMPLING.upperHz,
    dspEnabled: request.dspEnabled ?? DEFAULT_SAMPLING.dspEnabled,
    dspCutoffHz: request.dspCutoffHz ?? DEFAULT_SAMPLING.dspCutoffHz,
    manualCableDelays: { ...request.manualCableDelays },
  };
  const { lowerHz, upperHz } = sampling;
  requireRange("The lower bandwidth", lowerHz, 0.1, 500, "Hz");
  requireRange("The upper bandwidth", upperHz, 100, 20_000, "Hz");
  requireRange("The DSP cutoff", sampling.dspCutoffHz, 0.001, 10_000, "Hz");
  if (lowerHz >= upperHz) {
    throw new BoardError(
      "bad-value",
      `The lower bandwidth, ${lowerHz} Hz, must be below the upper, ${upperHz} Hz.`,
    );
  }
  for (const port of PORTS) {
    requireWhole(`The cable delay of port ${port}`, sampling.manualCableDelays[port] ?? 0, MAX_DELAY);
  }
  return sampling;
}

/** The values that a board would really take, worked out without one. Fails with `bad-value`. */
export function actualSampling(request: Partial<Sampling>): ActualSampling {
  const { sampleRateHz, dspEnabled, ...wanted } = checkSampling(request);
  const upperHz = upperCutoff(wanted.upperHz).hz;
  const aliasing: BoardWarning = {
    code: "aliasing",
    message: `The upper bandwidth, ${Math.round(upperHz)} Hz, is above half the sample rate, so higher frequencies will alias; lower it or raise the rate.`,
  };
  return {
    sampleRateHz,
    lowerHz: lowerCutoff(wanted.lowerHz).hz,
    upperHz,
    dspEnabled,
    dspCutoffHz: dspCutoff(wanted.dspCutoffHz, sampleRateHz).hz,
    warnings: upperHz > sampleRateHz / 2 ? [aliasing] : [],
  };
}
