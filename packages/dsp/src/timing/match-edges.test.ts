import fc from "fast-check";
import { expect, test } from "vitest";
import { seededRandom } from "../../../../test/support/random.ts";
import { matchEdges } from "./match-edges.ts";
import { wanderAt } from "./wander.ts";

function train(random, seconds) {
  const edges = [];
  for (let at = 0.1; at < seconds; at += 0.06 + 0.24 * random()) edges.push(at);
  return edges;
}

/** The middle of the sample period that each edge fell in, by a clock that shows `shown(trueSeconds)`. */
const sampled = (edges, rateHz, shown = (seconds) => seconds) =>
  edges.map((edge) => (Math.ceil(shown(edge) * rateHz) - 0.5) / rateHz);
const placed = ({ offsetSeconds, slope }, seconds) => offsetSeconds + seconds * (1 + slope);
const worst = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

test("finds offset and drift within a sample, whatever edges are lost or spurious on either side", () => {
  const cases = fc.record({
    seed: fc.nat(),
    rateHz: fc.constantFrom(1000, 5000, 30_000),
    ppm: fc.integer({ min: -150, max: 150 }),
    lead: fc.integer({ min: -5000, max: 5000 }),
    lostPercent: fc.integer({ min: 0, max: 15 }),
    spuriousPercent: fc.integer({ min: 0, max: 15 }),
    outageSeconds: fc.integer({ min: 0, max: 150 }),
  });
  const property = fc.property(
    cases,
    ({ seed, rateHz, ppm, lead, lostPercent, spuriousPercent, outageSeconds }) => {
      const random = seededRandom(seed);
      const edges = train(random, 400);
      const spoiled = (clean) =>
        [
          ...clean.filter(() => 100 * random() >= lostPercent),
          ...clean.filter(() => 100 * random() < spuriousPercent).map((edge) => edge + 0.05 * random()),
        ].sort((a, b) => a - b);
      const shown = (seconds) => (seconds - lead) * (1 + ppm / 1e6);
      const heard = edges.filter((edge) => edge > 30 && !(edge > 100 && edge < 100 + outageSeconds));
      const own = sampled(spoiled(heard), rateHz, shown);
      const match = matchEdges(own, sampled(spoiled(edges.filter((edge) => edge < 370)), rateHz), 2 / rateHz);
      expect(worst([30, 370].map((at) => placed(match, shown(at)) - at))).toBeLessThan(1 / rateHz);
      const shared = heard.filter((edge) => edge < 370).length * (1 - lostPercent / 100) ** 2;
      expect(match.matched.length).toBeGreaterThan(0.85 * shared);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 150 });
});

test("places a two-second recording within an hour of the other's, at another rate", () => {
  const edges = train(seededRandom(1), 3600);
  const inside = edges.filter((edge) => edge > 2000 && edge < 2002);
  const own = sampled(inside, 20_000, (seconds) => seconds - 2000);
  const match = matchEdges(own, sampled(edges, 30_000), 1 / 20_000 + 1 / 30_000);
  expect(match.matched).toHaveLength(own.length);
  expect(Math.abs(placed(match, 1) - 2001)).toBeLessThan(1 / 20_000);
  expect(match.wander).toBeNull();
});

test("follows a crystal that the room's temperature moves by 2 ppm through a night", () => {
  const edges = train(seededRandom(2), 12 * 3600);
  const shown = (seconds) => seconds * (1 + 50e-6) + 2e-6 * 1800 * Math.sin(seconds / 1800);
  const match = matchEdges(sampled(edges, 30_000, shown), sampled(edges, 30_000), 2 / 30_000);
  expect(match.matched).toHaveLength(edges.length);
  const offLine = edges.map((edge) => placed(match, shown(edge)) - edge);
  expect(worst(offLine)).toBeGreaterThan(100 / 30_000);
  expect(worst(offLine)).toBeLessThan(match.residualSeconds + 1 / 30_000);
  const offCurve = edges.map((edge, at) => offLine[at] + wanderAt(match.wander, shown(edge)));
  expect(worst(offCurve)).toBeLessThan(0.5 / 30_000);
  expect(match.wander.residualSeconds).toBeLessThan(1.5 / 30_000);
});

test("two unrelated trains do not match, even long ones at the lowest rate", () => {
  for (let seed = 0; seed < 12; seed++) {
    const [own, reference] = [2 * seed, 2 * seed + 1].map((at) =>
      sampled(train(seededRandom(at), 350), 1000),
    );
    expect(matchEdges(own, reference, 2 / 1000)).toBeUndefined();
  }
});

test("a few edges that agree amid many that do not are chance", () => {
  const reference = train(seededRandom(3), 200);
  const unrelated = train(seededRandom(4), 100);
  const own = [...unrelated, ...reference.filter((edge) => edge > 100).slice(0, 8)];
  expect(matchEdges(own, reference, 2 / 30_000)).toBeUndefined();
});

test.each([
  ["a regular train, which fits anywhere", Array.from({ length: 500 }, (_, at) => at / 2)],
  ["five edges", train(seededRandom(5), 10).slice(0, 5)],
  ["no edges", []],
])("%s gives no match", (_, edges) => {
  expect(matchEdges(edges, edges, 2 / 30_000)).toBeUndefined();
});
