import { findRecordings, readSession } from "@rigdeck/formats";
import { DEFAULT_TRIGGER } from "@rigdeck/protocol";
import { describe, expect, test } from "vitest";
import { hasReference, referenceJson } from "../../../../test/support/reference.ts";
import { Ring } from "../ring/ring.ts";
import { startTestRig, until } from "../testing/test-rig.ts";
import { Episodes } from "./episodes.ts";

const steps = (...pairs) => ({
  kind: "steps",
  steps: pairs.map(([atSeconds, value]) => ({ atSeconds, value })),
});

/** Ten times real time, with a buffer that a busy computer cannot outrun. */
async function armedRig(
  { trigger, rateHz = 2000, channels = {}, durationSeconds = null, ...emulator },
  options = {},
) {
  const settings = { sampling: { rateHz }, trigger, channels };
  const rig = await startTestRig({
    settings,
    bufferSeconds: 400,
    emulator: { speed: 10, ...emulator },
    ...options,
  });
  const started = await rig.ask("start", { armed: true, durationSeconds });
  const triggers = () => rig.events.filter(({ body }) => body.kind === "trigger");
  const reached = (seconds) => until(() => new Ring(rig.rig.board.run.ring).reachedSample > seconds * rateHz);
  return { ...rig, started, triggers, reached };
}

/** The board sample that has timestamp 0 in each recording, read from the counter signal, and its timestamps' range. */
async function cutsIn(folder) {
  const { recordings } = await findRecordings(folder);
  const cuts = recordings.map(async (recording) => {
    const { values } = await recording.read({ start: -recording.firstTimestamp, samples: 1 });
    return {
      zero: values[0] + 32768,
      first: recording.firstTimestamp,
      last: recording.firstTimestamp + recording.samples - 1,
    };
  });
  return (await Promise.all(cuts)).sort((a, b) => a.zero - b.zero);
}

test("a digital input triggers recordings with timestamp 0 on its sample, the lead-in before and the time after", async () => {
  const inputs = { ttl: [{ line: 2, wave: steps([3.0005, 1], [3.5, 0], [9, 1], [9.01, 0]) }] };
  const rig = await armedRig({
    trigger: { source: "digital", line: 2, leadInSeconds: 2 },
    inputs,
    durationSeconds: 14,
  });
  expect(rig.status().state.kind).toBe("armed");
  const session = await rig.untilEnded(rig.started);

  expect(session.status).toBe("complete");
  expect(rig.triggers().map(({ position }) => position)).toEqual([
    { recording: 0, timestamp: 0 },
    { recording: 1, timestamp: 0 },
  ]);
  const cuts = await cutsIn(rig.started.path);
  expect(cuts).toMatchObject([
    { zero: 6001, first: -4021 },
    { zero: 18_000, first: -4020 },
  ]);
  expect(cuts[0].last).toBeGreaterThanOrEqual(998 + 2000);
  expect((await findRecordings(rig.started.path)).recordings[0].channels.digitalIn).toMatchObject([
    { name: "DIN-02" },
  ]);
});

test("an analog input at its low level triggers, a short lead-in is said, and without re-arming the session ends", async () => {
  const inputs = { adc: [{ input: 3, wave: steps([0, 3], [0.5, 1], [0.6, 3], [5, 1]) }] };
  const rig = await armedRig({
    trigger: { source: "analog", input: 3, polarity: "low", rearm: false },
    inputs,
  });

  expect(await rig.untilEnded(rig.started)).toMatchObject({
    status: "complete",
    recordings: [{ firstTimestamp: -1000 }],
  });
  expect(rig.triggers()).toMatchObject([
    { message: expect.stringContaining("only 500 ms of the 1 s of lead-in") },
  ]);
});

test("a spike rate triggers at the spike that reaches it", async () => {
  const atSamples = [5000, 30_000, 31_000, 32_000, 33_000];
  const signal = { kind: "planted", channels: [{ channel: 1, spikes: { microvolts: -300, atSamples } }] };
  const trigger = { source: "spike-rate", channel: "A-001", spikesPerSecond: 3, rearm: false };
  const rig = await armedRig({
    trigger,
    signal,
    rateHz: 10_000,
    channels: { "A-001": { thresholdMicrovolts: -100 } },
  });
  await rig.untilEnded(rig.started);

  const [recording] = (await findRecordings(rig.started.path)).recordings;
  const around = await recording.readPhysical({
    channels: ["A-001"],
    start: -recording.firstTimestamp - 2000,
    samples: 2010,
  });
  expect([...around.values].filter((microvolts) => microvolts < -299)).toHaveLength(3);
  await rig.change({ channels: { "A-001": { thresholdMicrovolts: 0 } } });
  await expect(rig.ask("start", { armed: true })).rejects.toThrow("has no threshold");
});

test("a delayed trigger from another rig is cut at its cause, once; a stale one is dropped with an event", async () => {
  const rig = await armedRig({ trigger: { afterSeconds: 60 }, speed: 1 });
  await rig.reached(3.2);
  const { startedAtUtcMs } = rig.rig.board.run;
  const routed = (eventId, causeUtcMs) =>
    rig.ask("trigger", { causeUtcMs, origin: { rig: "rig-2", eventId } });

  expect(await routed("stale", startedAtUtcMs - 60_000)).toMatchObject({ outcome: "dropped" });
  expect(await routed("late", startedAtUtcMs + 1200)).toEqual({
    outcome: "started",
    message: "Triggered by rig-2.",
  });
  await routed("late", startedAtUtcMs + 1200);
  expect(await rig.ask("trigger")).toMatchObject({ outcome: "extended" });
  await rig.ask("stop");

  expect(rig.triggers().map(({ body }) => body.outcome)).toEqual(["dropped", "started", "extended"]);
  const [cut] = await cutsIn(rig.started.path);
  expect(Math.abs(cut.zero - 2400)).toBeLessThan(400);
  expect(cut.first).toBeLessThanOrEqual(-2000);
  expect(await rig.ask("trigger")).toMatchObject({
    outcome: "dropped",
    message: expect.stringMatching(/neither armed nor recording/),
  });
});

test("a chattering line makes no more recordings than the limit, and one warning", async () => {
  const inputs = {
    ttl: [{ line: 0, wave: { kind: "pulses", startSeconds: 1, periodSeconds: 1.5, widthSeconds: 0.01 } }],
  };
  const rig = await armedRig({ trigger: { source: "digital", maxPerHour: 3 }, inputs, durationSeconds: 15 });

  expect((await rig.untilEnded(rig.started)).recordings).toHaveLength(3);
  expect(rig.events.filter(({ body }) => body.code === "triggers-limited")).toHaveLength(1);
});

test("in a session that records throughout, the trigger is an event at its sample", async () => {
  const emulator = { speed: 10, inputs: { ttl: [{ line: 0, wave: steps([0.25, 1]) }] } };
  const rig = await startTestRig({
    emulator,
    settings: { sampling: { rateHz: 2000 }, trigger: { source: "digital" } },
  });
  const { path } = await rig.ask("start");
  const event = await until(() => rig.events.find(({ body }) => body.kind === "trigger"));
  await rig.ask("stop");

  expect(event).toMatchObject({
    position: { recording: 0, timestamp: 500 },
    body: { outcome: "marked", origin: null },
  });
  expect((await readSession(path)).recordings).toHaveLength(1);
});

test("a level that outlasts the hold-off triggers when that ends", () => {
  const episodes = new Episodes({ ...DEFAULT_TRIGGER, holdOffSeconds: 5 }, 1000);
  episodes.cause(100);
  expect(episodes.passTo(1101)).toEqual({ triggerSample: 100, endSample: 1101 });
  expect(episodes.cause(2000, 3000)).toBe("held-off");
  expect(episodes.cause(6000, 7000)).toBe("started");
  expect(episodes.current.triggerSample).toBe(6101);
});

describe.skipIf(!hasReference)("against Intan's program", () => {
  test.each([0, 1, 2, 3])("case %d has the same triggers and covers the seconds asked for", async (index) => {
    const { source, segments, sampleRate, framesRead, files, ...asked } = referenceJson(
      "vectors/board/triggered-recording.json",
    ).cases[index];
    const [kind, number] = source.split(" ");
    const level = (value) => (kind === "adc" ? value * 50.354e-6 : value);
    const wave = steps(
      ...segments
        .flatMap(([from, to, value]) => [
          [(from - 0.5) / sampleRate, level(value)],
          [(to - 0.5) / sampleRate, 0],
        ])
        .map(([at, value]) => [Math.max(0, at), value]),
    );
    const rig = await armedRig({
      trigger: {
        ...(kind === "adc"
          ? { source: "analog", input: Number(number) }
          : { source: "digital", line: Number(number) }),
        polarity: asked.activeLevel,
        leadInSeconds: asked.preSeconds,
        afterSeconds: asked.postSeconds,
      },
      inputs:
        kind === "adc"
          ? { adc: [{ input: Number(number), wave }] }
          : { ttl: [{ line: Number(number), wave }] },
      rateHz: sampleRate,
      durationSeconds: framesRead / sampleRate,
    });
    await rig.untilEnded(rig.started);

    const cuts = await cutsIn(rig.started.path);
    const onsets =
      asked.activeLevel === "high"
        ? segments.filter(([, , value]) => value !== 32767).map(([from]) => from)
        : [segments[0][1]];
    expect(cuts).toHaveLength(files["1.5"].length);
    for (const [at, { zero, first, last }] of cuts.entries()) {
      expect(onsets).toContain(zero);
      expect(first).toBeLessThanOrEqual(
        Math.max(files["1.5"][at].firstTimestamp, -asked.preSeconds * sampleRate),
      );
      expect(last).toBeGreaterThanOrEqual(asked.postSeconds * sampleRate);
    }
  });
});
