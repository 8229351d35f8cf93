import { expect, test } from "vitest";
import { checkImpedanceFrequency, emulatedHeadstages } from "../index.ts";
import { emulatedRig } from "./testing/emulated-rig.ts";

const QUIET = { kind: "planted", channels: [] };

function worstErrors(measured, truth) {
  expect(measured).toHaveLength(truth.length);
  return {
    percent: Math.max(...measured.map(({ ohms }, index) => 100 * Math.abs(ohms / truth[index].ohms - 1))),
    degrees: Math.max(...measured.map(({ degrees }, index) => Math.abs(degrees - truth[index].degrees))),
  };
}

test.each([
  ["no signal", QUIET, 20_000, 1],
  ["the counter signal", { kind: "counter" }, 20_000, 1],
  ["the neural signal", { kind: "neural" }, 20_000, 5],
  ["another brain at 30 kS/s", { kind: "neural", seed: 7 }, 30_000, 5],
])("recovers 64 electrodes of 10 kΩ to 5 MΩ with %s", async (_, signal, sampleRateHz, tolerance) => {
  const { board, emulator, clock } = await emulatedRig({ headstages: emulatedHeadstages(64), signal });
  await board.configure({ sampleRateHz });
  const result = await board.measureImpedance();
  expect(result).toMatchObject({ method: "Intan 1.41", frequencyHz: 1000 });
  expect([emulator.electrodes[0].ohms, emulator.electrodes[63].ohms]).toEqual([10_000, 5_000_000]);
  const { percent, degrees } = worstErrors(result.channels, emulator.electrodes);
  expect(percent).toBeLessThan(tolerance);
  expect(degrees).toBeLessThan(tolerance);
  expect(clock.now()).toBeLessThan(10_000);
});

test("measures a choice of channels on different chips, in file order, with progress", async () => {
  const { board, emulator } = await emulatedRig({ headstages: emulatedHeadstages(112), signal: QUIET });
  const progress = [];
  const { channels } = await board.measureImpedance({
    channels: ["C-003", "A-040", "B-003", "A-040"],
    onProgress: (fraction) => progress.push(fraction),
  });
  expect(channels.map(({ nativeName }) => nativeName)).toEqual(["A-040", "B-003", "C-003"]);
  expect(
    worstErrors(
      channels,
      [40, 67, 99].map((index) => emulator.electrodes[index]),
    ).percent,
  ).toBeLessThan(1);
  expect(progress).toEqual([0.5, 1]);
});

test.each([
  [5000, 300],
  [20_000, 3000],
  [10_000, 100],
])("follows an electrode at %i samples a second and %i Hz", async (sampleRateHz, frequencyHz) => {
  const electrodes = [{ ohms: 300_000, degrees: -60 }];
  const { board } = await emulatedRig({
    headstages: [{ line: "A1", chip: "RHD2132", electrodes }],
    signal: QUIET,
  });
  await board.configure({ sampleRateHz });
  const result = await board.measureImpedance({ frequencyHz, channels: ["A-007"] });
  const truth = { ohms: 300_000 * (result.frequencyHz / 1000) ** (-60 / 90), degrees: -60 };
  expect(worstErrors(result.channels, [truth]).percent).toBeLessThan(2);
});

test("an unsuitable frequency or channel is refused with the reason, and the board stays usable", async () => {
  const { board } = await emulatedRig();
  await board.configure({ sampleRateHz: 2000 });
  await expect(board.measureImpedance()).rejects.toMatchObject({
    code: "bad-value",
    message: expect.stringContaining("2 to 500 Hz"),
  });
  await expect(board.measureImpedance({ frequencyHz: 100, channels: ["B-000"] })).rejects.toThrow("B-000");
  await expect(board.measureImpedance({ frequencyHz: 100, channels: [] })).rejects.toThrow("no electrode");
  for (const hz of [0, -1, Number.NaN, Number.POSITIVE_INFINITY])
    expect(checkImpedanceFrequency(hz, {}).usable).toBe(false);
  await board.start();
});

test.each([
  ["cancelled", ({ abort }) => abort.abort()],
  ["headstage-lost", ({ emulator }) => emulator.inject({ kind: "headstage-pulled", durationSeconds: 0.02 })],
])("a test that ends as %s leaves the next run clean from its first sample", async (code, upset) => {
  const { board, emulator, record, ttlChanges } = await emulatedRig();
  const outputs = { dacs: [{ channel: "A-000", thresholdMicrovolts: 10 }] };
  await board.setOutputs(outputs);
  const abort = new AbortController();
  const measuring = board.measureImpedance({
    signal: abort.signal,
    onProgress: () => upset({ abort, emulator }),
  });
  await expect(measuring).rejects.toMatchObject({ code });
  expect(ttlChanges).toEqual([]);
  expect(board.outputs).toMatchObject(outputs);
  expect(emulator.inside.chips[0].channelUnderTest).toBe(-1);
  const tape = await record(await board.start(), 30);
  expect([tape.wrongCounterSamples(), tape.headstages]).toEqual([0, []]);
});

test("outputs can be turned off during a test, but a run cannot start", async () => {
  const { board, emulator } = await emulatedRig({ signal: QUIET });
  await board.setOutputs({ ttlOut: 1 });
  const measuring = board.measureImpedance();
  await expect(board.start()).rejects.toMatchObject({ code: "running" });
  await board.setOutputs({});
  expect(emulator.pins().ttlOut).toBe(0);
  expect(worstErrors((await measuring).channels, emulator.electrodes).percent).toBeLessThan(1);
});
