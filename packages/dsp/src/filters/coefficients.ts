import { Coefficient } from "../../assembly/layout.ts";
import { badValue } from "../bad-value.ts";

/** Where LFP ends and the spike band begins. Both are second-order Butterworth filters. */
export const CROSSOVER_HZ = 250;

const NOTCH_WIDTH_HZ = 10;

export interface FilterOptions {
  readonly sampleRateHz: number;
  /** The mains frequency, for Intan's notch of 10 Hz width. Off when absent. */
  readonly notchHz?: 50 | 60 | null;
  /** Intan's first-order display high-pass, 0.01 to 9999.99 Hz. Off when absent. */
  readonly highpassHz?: number | null;
}

function stateVariableFilter(gain: number, damping: number) {
  const feedback = gain + damping;
  const scale = 1 / (1 + gain * feedback);
  return { gain, damping, feedback, scale, stepGain: gain * scale };
}

export function designFilters({ sampleRateHz, notchHz, highpassHz }: FilterOptions) {
  if (!(sampleRateHz > 2 * CROSSOVER_HZ && Number.isFinite(sampleRateHz))) {
    throw badValue(`The filters need a sample rate above ${2 * CROSSOVER_HZ} Hz, not ${sampleRateHz}.`);
  }
  const gainAt = (hz: number) => Math.tan((Math.PI * hz) / sampleRateHz);
  const coefficients = new Float32Array(Coefficient.Count);
  const crossover = stateVariableFilter(gainAt(CROSSOVER_HZ), Math.SQRT2);
  coefficients[Coefficient.CrossoverGain] = crossover.gain;
  coefficients[Coefficient.CrossoverDamping] = crossover.damping;
  coefficients[Coefficient.CrossoverFeedback] = crossover.feedback;
  coefficients[Coefficient.CrossoverScale] = crossover.scale;
  coefficients[Coefficient.CrossoverStepGain] = crossover.stepGain;

  if (notchHz) {
    // The damping that puts the poles where Intan's biquad has them, at a radius of e^(-π·width/rate).
    const gain = gainAt(notchHz);
    const damping = (gain + 1 / gain) * Math.tanh((Math.PI * NOTCH_WIDTH_HZ) / sampleRateHz);
    const notch = stateVariableFilter(gain, damping);
    coefficients[Coefficient.NotchGain] = gain;
    coefficients[Coefficient.NotchDamping] = damping;
    coefficients[Coefficient.NotchFeedback] = notch.feedback;
    coefficients[Coefficient.NotchStepGain] = notch.stepGain;
  }
  if (highpassHz !== undefined && highpassHz !== null) {
    if (!(highpassHz >= 0.01 && highpassHz <= 9999.99)) {
      throw badValue(`The high-pass must be from 0.01 to 9999.99 Hz, not ${highpassHz}.`);
    }
    coefficients[Coefficient.HighpassGain] = -Math.expm1((-2 * Math.PI * highpassHz) / sampleRateHz);
  }
  return coefficients;
}
