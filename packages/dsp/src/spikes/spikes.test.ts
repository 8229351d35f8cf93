import { describe, expect, test } from "vitest";
import { hasReference, referenceJson } from "../../../../test/support/reference.ts";
import { normalNoise } from "../filters/testing/signals.ts";
import { intervalHistogram, periEventHistogram } from "./histograms.ts";
import { estimateNoiseMicrovolts } from "./noise.ts";
import { SnippetFinder, snippetWindow } from "./snippet-finder.ts";

function findInReads(finder, microvolts, readSamples, digital = []) {
  const snippets = [];
  for (let at = 0; at < microvolts.length; at += readSamples) {
    snippets.push(
      ...finder.push(microvolts.slice(at, at + readSamples), at, digital.slice(at, at + readSamples)),
    );
  }
  return snippets;
}

describe.skipIf(!hasReference)("Intan's spike scope", () => {
  test.each([1, 7, 360, 1080])(
    "the same triggers, without its false edges, in reads of %d",
    (readSamples) => {
      const { sampleRate, microvolts, digital, cases } = referenceJson("vectors/board/spike-scope.json");
      for (const { trigger, triggerSamples } of cases) {
        const [word, level] = trigger.split(" ");
        const finder = new SnippetFinder(
          sampleRate,
          level ? { kind: "threshold", microvolts: Number(level) } : { kind: "edge", edge: word },
        );
        // Intan takes the input as low before each read: it invents the rise at 360 and misses the fall at 710.
        const expected = {
          threshold: triggerSamples,
          rising: triggerSamples.filter((sample) => sample !== 360),
          falling: [...triggerSamples, 710].sort((a, b) => a - b),
        }[word];
        const found = findInReads(finder, microvolts, readSamples, digital);
        expect(found.map((snippet) => snippet.triggerSample)).toEqual(expected);
      }
    },
  );

  test("the same window at every rate", () => {
    for (const rate of referenceJson("vectors/board/rates.json").rates) {
      const expected = { samples: rate.spikeWindowSamples, samplesBefore: rate.spikePreSamples };
      expect(snippetWindow(rate.sampleRate)).toEqual(expected);
    }
  });
});

test.each([1, 25, 200])("a snippet is whole and its pause holds across reads of %d", (readSamples) => {
  const signal = Array.from({ length: 200 }, (_, at) => ([49, 60, 70].includes(at) ? -100 : at));
  const found = findInReads(
    new SnippetFinder(10000, { kind: "threshold", microvolts: -100 }),
    signal,
    readSamples,
  );
  expect(found.map((snippet) => snippet.triggerSample)).toEqual([49, 70]);
  expect([...found[0].microvolts]).toEqual(signal.slice(39, 70));
});

test("no snippet is spliced across a gap", () => {
  const finder = new SnippetFinder(10000, { kind: "threshold", microvolts: 50 });
  finder.push(new Array(100).fill(0).fill(80, 95), 0);
  expect(finder.push(new Array(100).fill(80), 500)).toEqual([]);
});

test("the noise estimate ignores spikes and offset", () => {
  const noise = normalNoise();
  const signal = Array.from({ length: 30000 }, (_, at) => 500 + 10 * noise() - (at % 100 === 0 ? 400 : 0));
  expect(estimateNoiseMicrovolts(signal)).toBeCloseTo(10, 0);
});

test("intervals on a bin's edge belong to the later bin, and long ones are left out", () => {
  const { counts } = intervalHistogram([0, 9, 17, 20, 5000], { sampleRateHz: 30000, binMs: 0.1, maxMs: 0.5 });
  expect([...counts]).toEqual([0, 1, 1, 1, 0]);
});

test("a spike counts for every event whose window holds it", () => {
  const options = { sampleRateHz: 1000, binMs: 10, beforeMs: 10, afterMs: 20 };
  const { startMs, counts, ratesHz } = periEventHistogram([50, 90, 105, 119, 130], [100, 110], options);
  expect([startMs, [...counts], [...ratesHz]]).toEqual([-10, [2, 2, 1], [100, 100, 50]]);
});

test.each([0, -1, NaN, 1e-9])("refuses bins of %d ms", (binMs) => {
  expect(() => intervalHistogram([], { sampleRateHz: 1000, binMs, maxMs: 100 })).toThrow(/1 to 100000 bins/);
});
