import { median } from "../median.ts";

/** The median distance from the centre of a normal distribution, in standard deviations. */
const NORMAL_MEDIAN_DEVIATION = 0.6744897502;

/**
 * The standard deviation of the background noise, from the median absolute deviation: unlike the RMS it
 * hardly grows with the spikes. A usual threshold is -4 to -5 times this, on the spike band.
 */
export function estimateNoiseMicrovolts(microvolts: ArrayLike<number>) {
  const centre = median(microvolts);
  return median(Float64Array.from(microvolts, (value) => Math.abs(value - centre))) / NORMAL_MEDIAN_DEVIATION;
}
