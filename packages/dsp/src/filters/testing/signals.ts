import { AMPLIFIER_ZERO, MICROVOLTS_PER_COUNT } from "../../units.ts";

/** Seeded normal noise with a standard deviation of 1. */
export function normalNoise(seed = 1) {
  let state = seed;
  const uniform = () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return (state + 0.5) / 2 ** 32;
  };
  return () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
}

export const sine = (hz, row, sampleRateHz = 30000) => Math.sin((2 * Math.PI * hz * row) / sampleRateHz);

const range = (length) => Array.from({ length }, (_, index) => index);

/** The three ways in which samples reach the filters. */
export const layouts = {
  interleaved: (channels) => ({ stride: channels, columns: range(channels) }),
  block: (channels, rows) => ({ stride: 1, columns: range(channels).map((channel) => 7 + channel * rows) }),
  frames(channels) {
    const streams = Math.ceil(channels / 32);
    const columns = range(channels).map((channel) => 6 + (3 + (channel % 32)) * streams + (channel >> 5));
    return { stride: 16 + 36 * streams, columns };
  },
};

/** A table in shared memory, of `microvoltsAt(row, channel)`, with other words around its channels. */
export function table(layout, channels, rows, microvoltsAt) {
  const { stride, columns } = layouts[layout](channels, rows);
  const length = (rows - 1) * stride + Math.max(...columns) + 1;
  const words = new Uint16Array(new SharedArrayBuffer(2 * length)).fill(0x1942);
  for (let row = 0; row < rows; row++) {
    for (let channel = 0; channel < channels; channel++) {
      const code = AMPLIFIER_ZERO + Math.round(microvoltsAt(row, channel) / MICROVOLTS_PER_COUNT);
      words[row * stride + columns[channel]] = Math.max(0, Math.min(65535, code));
    }
  }
  return { words, stride, columns };
}

export const fromRow = (source, row) => ({ ...source, words: source.words.subarray(row * source.stride) });

/** LFP, hum, noise and an offset, all different from channel to channel. */
export function brainLike(seed, sampleRateHz = 30000) {
  const noise = normalNoise(seed);
  return (row, channel) =>
    (channel % 7) * 300 -
    900 +
    200 * sine(8 + (channel % 5), row + 100 * channel, sampleRateHz) +
    (20 + channel) * sine(50, row, sampleRateHz) +
    25 * noise();
}

export function largestDifference(actual, expected) {
  if (actual.length !== expected.length) return Infinity;
  return Array.from(actual).reduce((worst, value, at) => Math.max(worst, Math.abs(value - expected[at])), 0);
}
