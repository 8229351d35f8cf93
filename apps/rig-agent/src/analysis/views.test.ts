import { expect, test } from "vitest";
import { startTestRig, until } from "../testing/test-rig.ts";

const hum = { microvolts: 200, hz: 60 };
const planted = [
  { channel: 0, spikes: { microvolts: -390, atSamples: [123], repeatEverySamples: 2000 } },
  ...Array.from({ length: 15 }, (_, index) => ({ channel: index + 1, sines: [hum] })),
];
const inputs = { ttl: [{ line: 1, wave: { kind: "pulses", periodSeconds: 0.1, widthSeconds: 0.0001 } }] };
const emulator = { signal: { kind: "planted", channels: planted }, inputs };

/** The values of one channel in a view's frames, past the first `fromSample`. */
async function collect({ ask, frames }, viewId, view, { fromSample = 0, samples = 6000 } = {}) {
  await ask("watch", { viewId, view });
  const mine = () => frames.filter((frame) => frame.viewId === viewId && frame.firstSample >= fromSample);
  await until(() => mine().reduce((sum, frame) => sum + frame.rows * frame.samplesPerRow, 0) >= samples);
  const each = view.kind === "envelope" ? 2 : 1;
  const valuesOf = (channel) =>
    mine().flatMap(({ values, channels }) =>
      [...values].filter((_, at) => Math.floor(at / each) % channels === channel),
    );
  return { frames: mine(), valuesOf };
}

test("an envelope keeps every spike and every pulse, in no more bins than there are pixels", async () => {
  const view = { kind: "envelope", channels: ["DIN-01", "A-000", "A-VDD1"], windowMs: 2000, pixels: 100 };
  const { frames, valuesOf } = await collect(await startTestRig({ emulator }), "v", view);

  expect(frames[0].samplesPerRow).toBe(400);
  expect(new Set(valuesOf(0))).toEqual(new Set([0, 1]));
  expect(Math.min(...valuesOf(1))).toBe(-2000);
  expect((valuesOf(2).at(-1) + 32768) * 74.8e-6).toBeCloseTo(3.3, 2);
});

test("two viewers of one channel get their own filters", async () => {
  const rig = await startTestRig({ emulator });
  const peak = async (viewId, filters) => {
    const view = { kind: "envelope", channels: ["A-003"], windowMs: 100, pixels: 100, filters };
    const { valuesOf } = await collect(rig, viewId, view, { samples: 12_000 });
    return 0.195 * Math.max(...valuesOf(0).slice(-100));
  };
  const [plain, notched, referenced] = await Promise.all([
    peak("a", {}),
    peak("b", { notchHz: 60 }),
    peak("c", { reference: "median" }),
  ]);
  expect(plain).toBeCloseTo(200, -1);
  expect(notched).toBeLessThan(20);
  expect(referenced).toBeLessThan(1);
});

test("a view of samples carries the samples themselves, and outlives a restart of the board", async () => {
  const rig = await startTestRig();
  const { frames } = await collect(rig, "v", { kind: "samples", channels: ["A-002"] });
  for (const { firstSample, values } of frames) {
    expect(values.findIndex((value, row) => value + 32768 !== (firstSample + row + 514) % 65536)).toBe(-1);
  }
  await rig.ask("start");
  await until(() => rig.frames.at(-1).run > frames[0].run);
});

test("decimated samples keep a slow signal's height", async () => {
  const view = { kind: "samples", channels: ["A-001"], decimation: 20 };
  const { frames, valuesOf } = await collect(await startTestRig({ emulator }), "v", view);
  expect(frames[0].samplesPerRow).toBe(20);
  expect(0.195 * Math.max(...valuesOf(0).slice(100))).toBeCloseTo(200, -1);
});

test("a view of a channel that is not there, and one view too many, are refused", async () => {
  const { ask } = await startTestRig();
  const watch = (viewId, channel) => ask("watch", { viewId, view: { kind: "samples", channels: [channel] } });
  await expect(watch("v", "C-000")).rejects.toThrow("no channel C-000");
  for (let count = 0; count < 32; count++) await watch(`v${count}`, "A-000");
  await expect(watch("more", "A-000")).rejects.toMatchObject({ code: "too-many" });
  await ask("unwatch", { viewId: "v0" });
  await watch("more", "A-000");
});

test("the neural signal's dead and noisy channels are flagged, and no others", async () => {
  const { analysis, status } = await startTestRig({ channels: 32, emulator: { signal: { kind: "neural" } } });
  const flags = () =>
    analysis.health?.channels.flatMap((channel) => channel.flags.map(({ flag }) => flag)).sort();
  await expect.poll(flags, { timeout: 20_000 }).toEqual(expect.arrayContaining(["dead", "noisy"]));
  await until(() => status().flaggedChannels === 2);
});
