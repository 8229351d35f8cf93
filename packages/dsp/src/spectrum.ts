import FFT from "fft.js";
import { badValue } from "./bad-value.ts";

export interface Spectrum {
  /** Value `i` is at `i * binHz`, from 0 to half the sample rate. */
  readonly binHz: number;
  /** One-sided power density in µV²/Hz: its sum times `binHz` is the signal's variance. */
  readonly density: Float64Array;
}

/**
 * Welch's power spectrum: the mean over half-overlapping segments, each freed of its mean and shaped by a Hann
 * window. `segmentSamples` is a power of two, and no more than there are samples.
 */
export function powerSpectrum(
  microvolts: ArrayLike<number>,
  sampleRateHz: number,
  segmentSamples: number,
): Spectrum {
  const size = segmentSamples;
  if (!Number.isInteger(Math.log2(size)) || size < 4 || size > microvolts.length) {
    throw badValue(
      `A segment must be a power of two from 4 to the ${microvolts.length} samples given, not ${size}.`,
    );
  }
  const half = size / 2;
  const window = Float64Array.from({ length: size }, (_, at) => Math.sin((Math.PI * at) / size) ** 2);
  const fft = new FFT(size);
  const segment = new Float64Array(size);
  const transform = new Float64Array(2 * size);
  const power = new Float64Array(half + 1);

  const segments = Math.floor(microvolts.length / half) - 1;
  for (let start = 0; start < segments * half; start += half) {
    let sum = 0;
    for (let at = 0; at < size; at++) sum += microvolts[start + at]!;
    for (let at = 0; at < size; at++) segment[at] = (microvolts[start + at]! - sum / size) * window[at]!;
    fft.realTransform(transform, segment);
    for (let bin = 0; bin <= half; bin++)
      power[bin]! += transform[2 * bin]! ** 2 + transform[2 * bin + 1]! ** 2;
  }

  const windowPower = window.reduce((sum, weight) => sum + weight * weight, 0);
  const scale = 1 / (segments * windowPower * sampleRateHz);
  // Every frequency but the first and the last also stands for its negative twin.
  const density = power.map((value, bin) => value * scale * (bin === 0 || bin === half ? 1 : 2));
  return { binHz: sampleRateHz / size, density };
}
