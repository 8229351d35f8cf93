import { formatHertz, type SettingsPatch } from "@rigdeck/protocol";
import { actualSampling } from "@rigdeck/smartbox";

const CUTOFFS = {
  lowerHz: "lower bandwidth",
  upperHz: "upper bandwidth",
  dspCutoffHz: "DSP cutoff",
} as const;

/** DSP cutoffs lie an octave apart, so the nearest may be √2 away without anything being amiss. */
const FAR_RATIO = 1.5;

/** A warning for each cutoff that was asked for and that the chips cannot come close to. */
export function farCutoffs({ sampling = {} }: SettingsPatch, sampleRateHz: number): string[] {
  const { lowerHz, upperHz, dspCutoffHz, dspEnabled = true } = sampling;
  const wanted = { lowerHz, upperHz, dspCutoffHz: dspEnabled ? dspCutoffHz : undefined };
  const actual = actualSampling({ ...wanted, sampleRateHz });
  return (Object.keys(CUTOFFS) as (keyof typeof CUTOFFS)[]).flatMap((key) => {
    const hz = wanted[key];
    if (hz === undefined || Math.max(hz / actual[key], actual[key] / hz) <= FAR_RATIO) return [];
    return `The ${CUTOFFS[key]} is ${formatHertz(actual[key])}, the nearest to ${formatHertz(hz)} that the chips have at this rate.`;
  });
}
