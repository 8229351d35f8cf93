import { expect, test } from "vitest";
import { flagChannels } from "./channel-flags.ts";
import { ChannelMonitor } from "./channel-monitor.ts";
import { normalNoise, sine, table } from "./testing/signals.ts";

/** The second of two seconds, when the notch has settled. */
function measure(signals, thresholds = []) {
  const monitor = new ChannelMonitor({ sampleRateHz: 30000, channelCount: signals.length, notchHz: 50 });
  const source = table("frames", signals.length, 30000, (row, channel) => signals[channel](row));
  monitor.setThresholds(thresholds);
  monitor.push(source, 30000);
  monitor.take();
  monitor.push(source, 30000);
  return monitor.take();
}

const noise = normalNoise();
const healthy = (row) => 100 * sine(8, row) + 8 * noise();
const kinds = (signals) =>
  flagChannels(measure(signals)).map((flags) => flags.map((flag) => flag.kind).join());

test("tells hum, LFP and spike band apart", () => {
  const [stats] = measure([
    (row) => Math.SQRT2 * (100 * sine(50, row) + 200 * sine(5, row) + 30 * sine(3000, row)),
  ]);
  expect(stats.humRmsMicrovolts).toBeCloseTo(100, 0);
  expect(stats.lfpRmsMicrovolts).toBeCloseTo(200, 0);
  expect(stats.spikeRmsMicrovolts).toBeCloseTo(30, 0);
});

test("counts each spike once, on the side of its threshold", () => {
  const spikes = (row) => (row % 1000 >= 500 && row % 1000 < 503 ? -200 : 0);
  const stats = measure([spikes, spikes, spikes, spikes], [-100, 100, -300, null]);
  expect(stats.map((channel) => channel.crossings)).toEqual([30, 0, 0, 0]);
});

test("flags each kind of bad channel, with the figures, and leaves good ones alone", () => {
  const bad = [
    () => 1200,
    () => 2.4 * noise(),
    (row) => (row < 3000 ? 6400 : 0),
    (row) => healthy(row) + 60 * noise(),
    (row) => healthy(row) + 60 * sine(50, row),
  ];
  const signals = [...bad, ...new Array(4).fill(healthy)];
  expect(kinds(signals)).toEqual(["dead", "dead", "saturated", "noisy", "humming", "", "", "", ""]);
  expect(flagChannels(measure(signals))[3][0].reason).toMatch(
    /holds 60 µV RMS, against (7\.9|8\.0) µV on a typical/,
  );
});

test("a majority of flat channels does not make the working ones look noisy", () => {
  const lively = (row) => healthy(row) + 20 * noise();
  expect(kinds([lively, lively, lively, ...new Array(5).fill(() => 0)]).slice(0, 4)).toEqual([
    "",
    "",
    "",
    "dead",
  ]);
});

test("a lost ground is flagged although every channel has it", () => {
  const humming = (row) => healthy(row) + 900 * sine(50, row);
  expect(kinds([humming, humming, humming])).toEqual(["humming", "humming", "humming"]);
});

test("a period without samples has no figures and raises no flag", () => {
  const stats = new ChannelMonitor({ sampleRateHz: 30000, channelCount: 1 }).take();
  expect(new Set(Object.values(stats[0]))).toEqual(new Set([0]));
  expect(flagChannels(stats)).toEqual([[]]);
});
