import { expect, test } from "vitest";
import { startTestRig, until } from "../testing/test-rig.ts";

const spikes = { microvolts: -300, atSamples: [500], repeatEverySamples: 1000 };
const emulator = { signal: { kind: "planted", channels: [{ channel: 4, spikes, noiseMicrovolts: 5 }] } };

function watch(box) {
  const words = [];
  box.watchTtlOut((word) => words.push(word));
  return words;
}

test("a comparator fires on the planted spike only once someone turns it on", async () => {
  const { box, ask, change, rig } = await startTestRig({ emulator });
  const words = watch(box);
  await change({ dacs: { 3: { channel: "A-004", thresholdMicrovolts: -150 } } });
  await until(() => rig.board.run && box.pins().dacs[2] !== 32768);
  await ask("start", { durationSeconds: 0.2 });
  await until(() => rig.phase.kind === "previewing");
  expect(words).toEqual([]);

  await ask("setComparator", { dac: "3", on: true });
  await until(() => words.length > 1);
  expect(new Set(words)).toEqual(new Set([0b100, 0]));

  await change({ dacs: { 3: { channel: "A-005" } } });
  expect(rig.panel.outputs.comparators).toEqual([]);
});

test("a comparator that would chatter, or that has no channel, is refused", async () => {
  const { ask, change } = await startTestRig({ emulator });
  await expect(ask("setComparator", { dac: "2", on: true })).rejects.toThrow("give DAC 2 a channel first");
  await change({ dacs: { 2: { channel: "A-004" } } });
  await expect(ask("setComparator", { dac: "2", on: true })).rejects.toThrow("would chatter");
});

test("DAC 1 follows the selected channel when it is locked to it", async () => {
  const signal = { kind: "planted", channels: [{ channel: 7, offsetMicrovolts: 195 }] };
  const { box, ask, change } = await startTestRig({
    emulator: { signal },
    settings: { sampling: { dspEnabled: false } },
  });
  await change({ audio: { lockToSelected: true, gain: 1 } });
  await ask("selectChannel", { channel: "A-007" });
  await until(() => box.pins().dacs[0] === 32768 + 2000);
});

test("a pulse ends by itself, and a line that is set stays through a recording's start", async () => {
  const { box, ask, status } = await startTestRig();
  const words = watch(box);
  await ask("setTtl", { line: 15, high: true });
  await ask("start");
  await ask("pulseTtl", { line: 8, milliseconds: 20 });
  await until(() => status().outputs.highLines.length === 1);
  await ask("outputsOff");
  expect(words).toEqual([0x8000, 0x8100, 0x8000, 0]);
});

test("outputs are off when the board is regained and when the agent ends", async () => {
  const { box, ask, rig, untilState, status } = await startTestRig();
  await ask("setTtl", { line: 2, high: true });
  box.inject({ kind: "unplug" });
  await untilState("faulted");
  await expect(ask("outputsOff")).rejects.toThrow("keeps its outputs");
  box.repair("unplug");
  await untilState("previewing");
  expect([box.pins().ttlOut, status().outputs.highLines]).toEqual([0, []]);

  await ask("setTtl", { line: 2, high: true });
  expect(box.pins().ttlOut).toBe(4);
  await rig.close("Done.");
  expect(box.pins().ttlOut).toBe(0);
});

test("fast settle and a headstage's output follow their settings", async () => {
  const inputs = { ttl: [{ line: 5, wave: { kind: "steps", steps: [{ atSeconds: 0, value: 1 }] } }] };
  const { box, change, analysis, warnings } = await startTestRig({
    emulator: { inputs, signal: { kind: "neural" } },
  });
  await change({ ports: { A: { outputFollowsLine: 5 } }, fastSettle: { mode: "on" } });
  await until(() => box.pins().headstageOutputsHigh.includes("A1"));
  await until(() => analysis.health?.channels.every(({ noiseMicrovolts }) => noiseMicrovolts === 0));
  expect(warnings()).toContain("fast-settle");
});

test("a comparator is turned off when its headstage comes loose, and stays off when that is back", async () => {
  const { box, ask, change, status, warnings } = await startTestRig({ emulator });
  await change({ dacs: { 3: { channel: "A-004", thresholdMicrovolts: -150 } } });
  await ask("setComparator", { dac: "3", on: true });
  box.inject({ kind: "headstage-pulled" });
  await until(() => status().outputs.comparators.length === 0);
  box.repair("headstage-pulled");
  await until(() => warnings().includes("headstage-uncalibrated"));
  expect([status().outputs.comparators, box.pins().ttlOut]).toEqual([[], 0]);
});
