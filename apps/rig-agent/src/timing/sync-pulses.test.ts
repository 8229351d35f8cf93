import { openRecording, readSession } from "@rigdeck/formats";
import { expect, test } from "vitest";
import { systemClock } from "../clock.ts";
import { startTestRig, until } from "../testing/test-rig.ts";

const SYNC = 1 << 9;
const settings = { sampling: { rateHz: 5000, upperHz: 2000 }, sync: { sendLine: 9 } };

async function sendingRig(options = {}) {
  const rig = await startTestRig({ settings, ...options });
  const words = [];
  rig.box.watchTtlOut((word) => words.push(word));
  const pulses = () => words.filter((word) => word & SYNC).length;
  async function untilPulses(more) {
    const before = pulses();
    await until(() => pulses() >= before + more);
  }
  const notices = (code) => rig.events.filter(({ body }) => body.code === code).map(({ message }) => message);
  return { ...rig, words, untilPulses, notices };
}

async function comeBackFromUnplugging({ box, untilState }) {
  box.inject({ kind: "unplug" });
  await untilState("faulted");
  box.repair("unplug");
  await untilState("recording");
}

test("the line pulses only during a session, is saved with it, and ends low", async () => {
  const { ask, box, words, untilPulses, status, warnings } = await sendingRig();
  expect([words, warnings()]).toEqual([[], expect.arrayContaining(["sync-pulses-set"])]);
  const { path } = await ask("start");
  await untilPulses(3);
  expect(status().outputs).toEqual({ highLines: [], comparators: [], syncLine: 9 });
  await until(() => box.pins().ttlOut === SYNC);
  await ask("stop");
  expect([box.pins().ttlOut, status().outputs.syncLine]).toEqual([0, undefined]);

  const saved = [];
  for await (const edge of (await openRecording(path)).edges({ type: "digitalOut" })) saved.push(edge);
  expect(saved.length).toBeGreaterThanOrEqual(4);
});

test("after a fault the pulses resume and other outputs do not, and each recording has its fit", async () => {
  const rig = await sendingRig();
  const { path } = await rig.ask("start");
  await rig.ask("setTtl", { line: 2, high: true });
  await comeBackFromUnplugging(rig);
  rig.words.length = 0;
  await rig.untilPulses(2);
  await rig.ask("stop");
  expect(new Set(rig.words)).toEqual(new Set([SYNC, 0]));
  expect(rig.notices("sync-pulses")).toEqual([
    "Sync pulses began on TTL output 9.",
    "Sync pulses resumed on TTL output 9.",
  ]);
  const { recordings } = await readSession(path);
  expect(recordings.map(({ clockFit }) => clockFit.clock)).toEqual(["rig", "rig"]);
  for (const { clockFit, startedAt } of recordings)
    expect(Math.abs(clockFit.firstUtcMs - Date.parse(startedAt))).toBeLessThan(1000);
});

test("pulses that a person turned off stay off after a fault, until the next session", async () => {
  const rig = await sendingRig();
  await rig.ask("start");
  await rig.untilPulses(1);
  await rig.ask("outputsOff");
  rig.words.length = 0;
  await comeBackFromUnplugging(rig);
  await rig.untilMoreIsWritten();
  expect([rig.words, rig.status().outputs.syncLine]).toEqual([[], null]);
  expect(rig.warnings()).toContain("sync-pulses-off");
  await rig.ask("stop");
  await rig.ask("start");
  await rig.untilPulses(1);
});

test("a rig that should receive pulses says when none come, and when they do", async () => {
  const clock = { ...systemClock, after: (ms, action) => systemClock.after(ms === 100 ? 5 : ms, action) };
  const { ask, box, notices } = await sendingRig({
    clock,
    settings: { ...settings, sync: { receiveLine: 3 } },
  });
  await ask("start");
  await until(() => notices("sync-pulses-missing").length === 1);
  expect(notices("sync-pulses")).toEqual([]);
  box.setInputs({ ttl: [{ line: 3, wave: { kind: "pulses", periodSeconds: 0.2, widthSeconds: 0.1 } }] });
  await until(() => notices("sync-pulses").includes("Sync pulses arrive on TTL input 3."));
});

test("nothing else may drive the line, and it cannot be changed in a session", async () => {
  const { ask, change } = await sendingRig();
  await expect(ask("setTtl", { line: 9, high: true })).rejects.toThrow("cannot both send sync pulses");
  await expect(ask("pulseTtl", { line: 9, milliseconds: 10 })).rejects.toThrow(
    "cannot both send sync pulses",
  );
  await change({ dacs: { 3: { channel: "A-004", thresholdMicrovolts: -150 } } });
  await ask("setComparator", { dac: "3", on: true });
  await expect(change({ sync: { sendLine: 7 } })).rejects.toThrow("send on 8 to 15");
  await ask("start");
  await expect(change({ sync: { sendLine: 10 } })).rejects.toThrow("stop first");
});
