import { describe, expect, test } from "vitest";
import { hasReference, referenceJson } from "../../../test/support/reference.ts";
import {
  amplitudeOf,
  bestImpedanceRange,
  electrodeImpedance,
  meanResponse,
  planImpedanceTest,
  testResponse,
} from "./impedance.ts";

const plan = planImpedanceTest(1000, 20_000);
const codesOf = (microvoltsAt: (sample: number) => number) =>
  Array.from({ length: plan.samples }, (_, sample) => 32768 + microvoltsAt(sample) / 0.195);
const sine = (sample: number) => 200 * Math.cos((2 * Math.PI * sample) / 20);

test("the test frequency is the nearest that divides the rate", () => {
  expect(plan).toMatchObject({ frequencyHz: 1000, periods: 20, samples: 480 });
  expect(planImpedanceTest(3000, 20_000).frequencyHz).toBeCloseTo(20_000 / 7);
});

test("a drifting baseline shows as a disturbance of about the error it causes, and averages out", () => {
  expect(testResponse(codesOf(sine), plan).disturbanceMicrovolts).toBeCloseTo(0);
  const [rising, falling] = [1, -1].map((slope) =>
    testResponse(
      codesOf((sample) => sine(sample) + slope * sample),
      plan,
    ),
  );
  expect(rising.disturbanceMicrovolts / Math.hypot(rising.re - 200, rising.im)).toBeCloseTo(1, 1);
  expect(amplitudeOf(meanResponse([rising, falling]))).toBeCloseTo(200);
});

test("a flat channel is a short, not a NaN", () => {
  const flat = testResponse(
    codesOf(() => 0),
    plan,
  );
  expect(electrodeImpedance(flat, bestImpedanceRange([flat, flat, flat]), plan)).toEqual({
    ohms: 0,
    degrees: 0,
  });
});

describe.skipIf(!hasReference)("against Intan's program 1.41", () => {
  test("amplitudes, phases and impedances", () => {
    for (const one of referenceJson("vectors/board/impedance.json").cases) {
      const plan = planImpedanceTest(one.requestedFrequency, one.sampleRate);
      expect([plan.frequencyHz, plan.samples]).toEqual([one.frequency, one.framesPerRun]);
      for (const { codes, amplitudeMicrovolts, phaseDegrees, result } of one.channels) {
        const responses = codes.map((run) => testResponse(run, plan));
        responses.forEach((response, range) => {
          expect(amplitudeOf(response) / amplitudeMicrovolts[range]).toBeCloseTo(1, 6);
          expect((Math.atan2(response.im, response.re) * 180) / Math.PI).toBeCloseTo(phaseDegrees[range], 6);
        });
        const range = bestImpedanceRange(responses);
        const { ohms, degrees } = electrodeImpedance(responses[range], range, plan);
        expect(ohms / result["1.41"].ohms).toBeCloseTo(1, 6);
        expect(degrees).toBeCloseTo(result["1.41"].degrees, 6);
      }
    }
  });
});
