import { expect } from "vitest";
import { referenceJson } from "../../../../../test/support/reference.ts";

export const boardVector = (name: string) => referenceJson("vectors/board", `${name}.json`);

export function expectNear(actual: number, expected: number, tolerance = 1e-9) {
  expect(Math.abs(actual - expected), `${actual} for ${expected}`).toBeLessThanOrEqual(
    tolerance * Math.max(1, Math.abs(expected)),
  );
}

export const bandOf = ({ sampleRate, lower, upper, dspEnabled, dspCutoff }) => ({
  sampleRateHz: sampleRate,
  lowerHz: lower,
  upperHz: upper,
  dspEnabled,
  dspCutoffHz: dspCutoff,
});
