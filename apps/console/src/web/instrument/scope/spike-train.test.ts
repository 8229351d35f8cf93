import { expect, test } from "vitest";
import { SpikeTrain } from "./spike-train.ts";

const RATE_HZ = 10_000;

/** Spikes of −60 and −150 µV take turns, 10 a second in all; the TTL input is high from 0.4 to 0.6 of each second. */
function trainOf(seconds, trigger) {
  const train = new SpikeTrain({ run: 1, sampleRateHz: RATE_HZ }, { scopeTrigger: "threshold", ...trigger });
  for (let firstSample = 0; firstSample < seconds * RATE_HZ; firstSample += 250) {
    const values = Array.from({ length: 250 }, (_, row) => {
      const at = firstSample + row;
      const microvolts = { 500: -60, 1500: -150 }[at % 2000] ?? 5 * Math.sin(at);
      return [microvolts / 0.195, Number(at % RATE_HZ >= 4000 && at % RATE_HZ < 6000)];
    });
    train.append({
      firstSample,
      samplesPerRow: 1,
      channels: 2,
      rows: 250,
      values: Int16Array.from(values.flat()),
    });
  }
  return train;
}

test("a new threshold is tried on the last ten seconds at once", () => {
  const train = trainOf(25, { thresholdMicrovolts: -100 });
  expect([train.spikes.length, train.spikesPerSecond()]).toEqual([125, 5]);
  train.setTrigger({ thresholdMicrovolts: -40, scopeTrigger: "threshold" });
  expect([train.spikes.length, train.spikesPerSecond()]).toEqual([100, 10]);
});

test("without a threshold it finds spikes by the noise, from the first sample on", () => {
  const train = trainOf(2, { thresholdMicrovolts: 0 });
  expect(train.automaticMicrovolts).toBe(-23);
  expect(train.spikes).toHaveLength(20);
});

test("an edge triggers the waveforms, and counts as an event only once all around it is known", () => {
  const train = trainOf(3, { thresholdMicrovolts: -100, scopeTrigger: "falling" });
  expect(train.snippets.map((snippet) => snippet.triggerSample)).toEqual([6000, 16_000, 26_000]);
  expect(train.completeEvents(700, 500)).toEqual([16_000]);
});
