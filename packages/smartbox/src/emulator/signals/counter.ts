import type { Signal } from "./signal.ts";

/** Channel c has the code t + 257·c at sample t, so that a lost, repeated or swapped sample shows. */
export const counterSignal: Signal = {
  isTestPattern: true,
  fill({ words, stride, columns }, firstSample, count) {
    const first = firstSample & 0xffff;
    for (let channel = 0; channel < columns.length; channel++) {
      let at = columns[channel]!;
      const end = first + 257 * channel + count;
      for (let code = end - count; code < end; code++, at += stride) words[at] = code;
    }
  },
};
