import fc from "fast-check";
import { expect, test } from "vitest";
import { FrameDecoder } from "./frame-decoder.ts";
import { makeFrames } from "./testing/frames.ts";

const FRAMES = 900;

/** Decodes in reads of the given sizes, checks that stretches are true and tile time with the gaps, and counts. */
function decodeAll(words: Uint16Array, readSizes: number[], origin: number) {
  const decoder = new FrameDecoder(52, 8192);
  let until = origin;
  let lost = 0;
  for (let at = 0, read = 0; at < words.length; read++) {
    const piece = words.subarray(at, at + readSizes[read % readSizes.length]);
    at += piece.length;
    decoder.room(piece.length).set(piece);
    const { stretches, gaps } = decoder.decode(piece.length);
    for (const { firstSample, frames } of stretches) {
      if (firstSample !== until) {
        expect(gaps.shift()).toMatchObject({ firstSample: until, samples: firstSample - until });
        lost += firstSample - until;
      }
      expect([firstSample % 60, frames.length % (60 * 52)]).toEqual([0, 0]);
      const truth = makeFrames(firstSample, frames.length / 52);
      expect(frames.every((word, index) => word === truth[index])).toBe(true);
      until = firstSample + frames.length / 52;
    }
    expect(gaps).toEqual([]);
  }
  return { until: until - origin, lost };
}

const readSizes = fc.array(fc.integer({ min: 20, max: 8192 }), { minLength: 1, maxLength: 5 });
const origin = fc.constantFrom(0, 2 ** 31 - 308, 2 ** 32 - 316);

test("however the reads are cut, every block comes out, across both wraps", () => {
  fc.assert(
    fc.property(readSizes, origin, (sizes, first) => {
      expect(decodeAll(makeFrames(first, FRAMES + 2), sizes, first)).toEqual({ until: FRAMES, lost: 0 });
    }),
    { seed: 1, numRuns: 40 },
  );
});

test("lost words never become samples, and cost little more than the blocks they touch", () => {
  const size = fc.oneof(
    fc.integer({ min: 1, max: 4000 }),
    fc.integer({ min: 1, max: 120 }).map((frames) => 52 * frames),
  );
  const losses = fc.array(fc.tuple(fc.integer({ min: 0, max: 500 * 52 }), size), {
    minLength: 1,
    maxLength: 2,
  });
  fc.assert(
    fc.property(readSizes, losses, (sizes, cuts) => {
      const words = cuts.reduce(
        (left, [at, count]) => left.toSpliced(at, count),
        [...makeFrames(0, FRAMES + 2)],
      );
      const { until, lost } = decodeAll(Uint16Array.from(words), sizes, 0);
      expect(until).toBe(FRAMES);
      expect(lost).toBeGreaterThan(0);
      expect(lost).toBeLessThanOrEqual(cuts.reduce((sum, [, count]) => sum + count / 52 + 122, 0));
    }),
    { seed: 2, numRuns: 200 },
  );
});

test("a damaged word of any header costs its block and no more than the one before", () => {
  for (let word = 0; word < 6; word++) {
    const words = makeFrames(0, FRAMES + 2);
    words[130 * 52 + word] ^= 0x4000;
    expect(decodeAll(words, [4096], 0)).toEqual({ until: FRAMES, lost: 60 });
  }
});

test("words repeated by reading an empty FIFO are not taken for samples", () => {
  const words = [...makeFrames(0, FRAMES + 2)].toSpliced(70 * 52 + 9, 0, ...Array(520).fill(7));
  expect(decodeAll(Uint16Array.from(words), [512], 0)).toEqual({ until: FRAMES, lost: 60 });
});

test("a frame that arrives twice between two blocks is passed over", () => {
  const words = [...makeFrames(0, FRAMES + 2)].toSpliced(60 * 52, 0, ...makeFrames(60, 1));
  expect(decodeAll(Uint16Array.from(words), [8192], 0)).toEqual({ until: FRAMES, lost: 0 });
});
