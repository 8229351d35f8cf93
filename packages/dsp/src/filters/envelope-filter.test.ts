import { describe, expect, test } from "vitest";
import { hasReference, referenceJson } from "../../../../test/support/reference.ts";
import { interleaved } from "../columns.ts";
import { EnvelopeFilter } from "./envelope-filter.ts";
import { ReferenceEnvelopeFilter } from "./testing/reference.ts";
import { brainLike, fromRow, largestDifference, sine, table } from "./testing/signals.ts";

const basic = { sampleRateHz: 30000, channels: [0], samplesPerBin: 1 };

describe.skipIf(!hasReference)("Intan's display filters", () => {
  test.each([
    ["the kernel", EnvelopeFilter, 0.01],
    ["the reference", ReferenceEnvelopeFilter, 1e-6],
  ])("%s gives their output", (_name, Filter, tolerance) => {
    for (const vector of referenceJson("vectors/board/filters.json").cases) {
      const filter = new Filter({ ...basic, ...vector, sampleRateHz: vector.sampleRate });
      // Intan starts from zero state, which is what one earlier sample of 0 µV leaves.
      filter.push(interleaved(Uint16Array.of(32768), 1), 1, -1);
      const { min } = filter.push(
        interleaved(Uint16Array.from(vector.inputCodes), 1),
        vector.inputCodes.length,
        0,
      );
      expect(largestDifference(min, vector.outputMicrovolts)).toBeLessThan(tolerance);
    }
  });
});

test.each([
  [{}, 50, 1000],
  [{ notchHz: 50 }, 50, 0],
  [{ notchHz: 60 }, 1000, 1000],
  [{ band: "lfp" }, 10, 1000],
  [{ band: "lfp" }, 250, 707],
  [{ band: "spike" }, 250, 707],
  [{ band: "spike" }, 10, 2],
])("%o turns 1000 µV at %d Hz into %d µV", (filters, hz, expected) => {
  const source = table("interleaved", 1, 30000, (row) => 1000 * sine(hz, row));
  const { max } = new EnvelopeFilter({ ...basic, ...filters, samplesPerBin: 15000 }).push(source, 30000, 0);
  expect(Math.abs(max[1] - expected)).toBeLessThan(6);
});

test("bins are the same, bit for bit, however the stream is split and whatever runs in between", () => {
  const source = table("frames", 64, 1000, brainLike(1));
  const options = { ...basic, channels: [40], band: "spike", notchHz: 50, highpassHz: 1, samplesPerBin: 7 };
  const whole = new EnvelopeFilter(options).push(source, 1000, 12345);
  const filter = new EnvelopeFilter(options);
  const other = new EnvelopeFilter({ ...basic, reference: { kind: "median", channels: [1, 2, 3] } });
  const parts = [];
  for (let row = 0; row < 1000; row += 50) {
    parts.push(...filter.push(fromRow(source, row), 50, 12345 + row).max);
    other.push(source, 50, 0);
  }
  expect(whole.firstSample).toBe(12341);
  expect(parts).toEqual([...whole.max]);
});

test("an electrode's offset makes no transient, at the start or after a gap", () => {
  const filter = new EnvelopeFilter({ ...basic, band: "spike", notchHz: 50, samplesPerBin: 1000 });
  for (const [firstSample, offset] of [
    [0, 3000],
    [5000, -4000],
  ]) {
    const { min, max } = filter.push(
      table("block", 1, 1000, () => offset),
      1000,
      firstSample,
    );
    expect([min[0], max[0]]).toEqual([0, 0]);
  }
});

test("a channel that goes flat comes to exactly zero, never to slow denormals", () => {
  const source = table("interleaved", 1, 60000, (row) => (row === 5 ? 1000 : 0));
  const options = { ...basic, band: "lfp", notchHz: 50, highpassHz: 100, samplesPerBin: 1000 };
  const { min, max } = new EnvelopeFilter(options).push(source, 60000, 0);
  expect([min.at(-1), max.at(-1)]).toEqual([0, 0]);
});

test("takes 1024 channels that fill half of their rows", () => {
  const channels = Array.from({ length: 1024 }, (_, at) => (at === 1023 ? 2047 : 2 * at));
  const source = table("interleaved", 2048, 128, (_row, channel) => channel * 0.195);
  const { max } = new EnvelopeFilter({ ...basic, channels }).push(source, 128, 0);
  expect(max.at(-1)).toBeCloseTo(2047 * 0.195, 3);
});

test.each([
  [{ highpassHz: 0 }, /0.01 to 9999.99 Hz/],
  [{ highpassHz: NaN }, /0.01 to 9999.99 Hz/],
  [{ samplesPerBin: 1.5 }, /whole samples/],
  [{ sampleRateHz: 400 }, /above 500 Hz/],
  [{ channels: new Array(1025).fill(0) }, /0 to 1024 channels/],
  [{ channels: [2] }, /10 rows of channel 2/],
])("refuses bad options (%#)", (options, message) => {
  const push = () =>
    new EnvelopeFilter({ ...basic, ...options }).push(interleaved(new Uint16Array(20), 2), 10, 0);
  expect(push).toThrow(
    expect.objectContaining({ code: "bad-value", message: expect.stringMatching(message) }),
  );
});
