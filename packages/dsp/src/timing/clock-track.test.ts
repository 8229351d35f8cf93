import fc from "fast-check";
import { expect, test } from "vitest";
import { seededRandom } from "../../../../test/support/random.ts";
import { ClockTrack } from "./clock-track.ts";

const HOUR_MS = 3_600_000;
const EPOCH_MS = 1.8e12;

/** Asks once a second, except in the outage. Each way takes its delay, and now and then a hundred times more. */
function tracked(offsetAt, { seed = 1, outMs = 1, backMs = 1, outage = [0, 0], untilMs = HOUR_MS } = {}) {
  const random = seededRandom(seed);
  const delay = (ms) => ms * (1 + random()) * (random() < 0.02 ? 100 : 1);
  const track = new ClockTrack(0, true);
  for (let atMs = 0; atMs <= untilMs; atMs += 1000) {
    if (atMs >= outage[0] && atMs < outage[1]) continue;
    track.add({ atMs, lowMs: offsetAt(atMs) - delay(backMs), highMs: offsetAt(atMs) + delay(outMs) });
  }
  return { ...track.fit(untilMs), stepMs: track.stepMs };
}

function trueErrorMs(fit, offsetAt, untilMs = HOUR_MS) {
  const moments = Array.from({ length: 501 }, (_, at) => (at * untilMs) / 500);
  return Math.max(...moments.map((atMs) => Math.abs(fit.offsetAt(atMs) - offsetAt(atMs))));
}

test("the bound holds with unequal delays, a wandering rate, an outage and a step", () => {
  const cases = fc.record({
    seed: fc.nat(),
    ppm: fc.integer({ min: -150, max: 150 }),
    wanderPpm: fc.integer({ min: 0, max: 50 }),
    outMs: fc.constantFrom(0, 0.2, 5, 40),
    backMs: fc.constantFrom(0, 0.2, 5, 40),
    outage: fc
      .tuple(fc.nat(1100), fc.nat(900))
      .map(([from, length]) => [1000 * from, 1000 * (from + length)]),
    stepMs: fc.constantFrom(0, 0, 1000, -1000, HOUR_MS),
  });
  const property = fc.property(cases, ({ ppm, wanderPpm, stepMs, outage, ...link }) => {
    const untilMs = 1_200_000;
    const smooth = (atMs) => EPOCH_MS + (ppm * atMs + wanderPpm * 1e5 * Math.sin(atMs / 1e5)) / 1e6;
    // A step that no later exchange has seen is not yet part of the clock.
    const stepAtMs = Math.max(0, outage[0] - 20_000);
    const fit = tracked((atMs) => smooth(atMs) + (atMs >= stepAtMs ? stepMs : 0), {
      ...link,
      outage,
      untilMs,
    });
    fc.pre(fit.offsetAt !== undefined);
    expect(trueErrorMs(fit, (atMs) => smooth(atMs) + stepMs, untilMs)).toBeLessThanOrEqual(fit.errorMs);
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});

test("on a lab's network the bound is a few milliseconds, and the drift is found", () => {
  const fit = tracked((atMs) => EPOCH_MS + 50e-6 * atMs);
  expect(fit.errorMs).toBeLessThan(3);
  expect(1e6 * fit.slope).toBeCloseTo(50, 1);
  expect(fit.stepMs).toBe(0);
});

test("a link that is slow one way misleads the fit by half of that, which the bound admits", () => {
  const fit = tracked(() => EPOCH_MS, { outMs: 40, backMs: 0 });
  expect(trueErrorMs(fit, () => EPOCH_MS)).toBeGreaterThan(19);
  expect(fit.errorMs).toBeGreaterThan(trueErrorMs(fit, () => EPOCH_MS));
  expect(fit.errorMs).toBeLessThan(45);
});

test("a step is reported, and costs the bound only a round trip", () => {
  const fit = tracked((atMs) => EPOCH_MS - (atMs > HOUR_MS / 2 ? 30_000 : 0));
  expect(fit.stepMs / 1000).toBeCloseTo(30, 1);
  expect(trueErrorMs(fit, () => EPOCH_MS - 30_000)).toBeLessThan(fit.errorMs);
  expect(fit.errorMs).toBeLessThan(10);
});

test("an outage widens the bound by 200 ppm of the furthest distance from an exchange", () => {
  const widened = (outage) => tracked(() => EPOCH_MS, { outage }).errorMs;
  expect(widened([1_000_000, 2_000_000]) / 100).toBeCloseTo(1, 1);
  expect(widened([2_600_000, Infinity]) / 200).toBeCloseTo(1, 1);
  expect(widened([0, 1_000_000]) / 200).toBeCloseTo(1, 1);
});

test("there is no fit before the first exchange", () => {
  expect(new ClockTrack(0, true).fit(1000)).toBeUndefined();
});
