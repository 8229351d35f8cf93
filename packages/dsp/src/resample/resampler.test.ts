import { execFileSync } from "node:child_process";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { hasOutsideReaders, python } from "../../../../test/support/reference.ts";
import { Decimator } from "./decimator.ts";
import type { Resampler } from "./resampler.ts";
import { SplineUpsampler } from "./spline-upsampler.ts";

function resample(resampler: Resampler, values: number[], valuesPerPiece = values.length) {
  const pieces: number[][] = [];
  for (let at = 0; at < values.length; at += valuesPerPiece) {
    pieces.push([...resampler.push(values.slice(at, at + valuesPerPiece))]);
  }
  return [...pieces.flat(), ...resampler.finish()];
}

const largestDifference = (a: number[], b: number[]) =>
  a.length === b.length ? a.reduce((most, value, i) => Math.max(most, Math.abs(value - b[i])), 0) : Infinity;

const counts = fc.integer({ min: -32768, max: 32767 });

test.each([
  ["spline", () => new SplineUpsampler(2)],
  ["decimator in one stage", () => new Decimator(2, 3)],
  ["decimator in two stages", () => new Decimator(2, 4)],
])("the %s gives the same rows however its input is cut", (_, create) => {
  const rows = fc.array(fc.tuple(counts, counts), { minLength: 1, maxLength: 400, size: "max" });
  const property = fc.property(rows, fc.integer({ min: 1, max: 90 }), (pairs, rowsPerPiece) => {
    const whole = resample(create(), pairs.flat());
    expect(largestDifference(resample(create(), pairs.flat(), 2 * rowsPerPiece), whole)).toBeLessThan(1e-9);
  });
  fc.assert(property, { seed: 4, numRuns: 60 });
});

describe("the spline", () => {
  test.each([
    [[7], [7, 7]],
    [
      [0, 2],
      [0, 1, 2, 3],
    ],
    [
      [0, 4, 16],
      [0, 1, 4, 9, 16, 25],
    ],
    [
      [0, 8, 64, 216],
      [0, 1, 8, 27, 64, 125, 216, 343],
    ],
    [
      [0, 4, 1, -3, 2],
      [0, 3.1875, 4, 3.0625, 1, -1.4375, -3, -2.3125, 2, 11.3125],
    ],
  ])("turns %j into %j", (input, expected) => {
    expect(resample(new SplineUpsampler(1), input)).toEqual(expected);
  });

  test.skipIf(!hasOutsideReaders())("equals SciPy's spline through the whole row", () => {
    const row = fc.sample(counts, { seed: 1, numRuns: 1000 });
    const script = `import json, sys, numpy, scipy.interpolate as i
y = json.load(sys.stdin)
print(i.CubicSpline(range(len(y)), y)(numpy.arange(2 * len(y)) / 2).tolist())`;
    const expected = JSON.parse(
      execFileSync(python, ["-c", script], { input: JSON.stringify(row) }).toString(),
    );
    expect(largestDifference(resample(new SplineUpsampler(1), row, 77), expected)).toBeLessThan(1e-9);
  });
});

describe.each([2, 7, 15, 16, 24])("decimating by %i", (factor) => {
  /** The settled middle of a cosine's output, beside the cosine itself at the kept rows. */
  function decimateCosine(cyclesPerNewRow: number) {
    const cosine = (row: number) => Math.cos((2 * Math.PI * cyclesPerNewRow * row) / factor);
    const input = Array.from({ length: 100 * factor }, (_, row) => cosine(row));
    const output = resample(new Decimator(1, factor), input).slice(35, 65);
    return { output, ideal: output.map((_, row) => cosine((row + 35) * factor)) };
  }

  test("keeps the height and the phase of slow waves", () => {
    for (const frequency of [0, 0.01, 0.2, 0.39, 0.4]) {
      const { output, ideal } = decimateCosine(frequency);
      expect(largestDifference(output, ideal)).toBeLessThan(0.001);
    }
  });

  test("takes 80 dB off everything that would alias", () => {
    for (let frequency = 0.5; frequency <= factor / 2; frequency += 0.0137 * frequency) {
      expect(Math.max(...decimateCosine(frequency).output.map(Math.abs))).toBeLessThan(1e-4);
    }
  });

  test("keeps a steady level up to both ends", () => {
    const output = resample(new Decimator(1, factor), Array(3 * factor + 1).fill(-500));
    expect(largestDifference(output, [-500, -500, -500, -500])).toBeLessThan(1e-9);
  });
});
