import { readdirSync } from "node:fs";
import { openRecording, readSessionEvents, verify } from "@rigdeck/formats";
import { expect, test } from "vitest";
import { expectCounterSignal, startTestRig } from "../testing/test-rig.ts";

test.each(["traditional", "per-signal", "per-channel"])(
  "a timed %s session holds its length, up to a whole block",
  async (layout) => {
    const { ask, untilEnded, untilState } = await startTestRig({ settings: { saving: { layout } } });
    const started = await ask("start", { durationSeconds: 0.25, subject: "rat-7" });

    expect(await untilEnded(started)).toMatchObject({
      status: "complete",
      samples: 5040,
      subject: "rat-7",
      emulated: true,
      gaps: [],
    });
    expect(await expectCounterSignal(started.path)).toEqual([{ firstTimestamp: 0, samples: 5040 }]);
    expect((await verify(started.path)).problems).toEqual([]);
    await untilState("previewing");
  },
);

test("files split by samples, with nothing lost or repeated at the joins", async () => {
  const { ask, untilEnded } = await startTestRig({
    emulator: { speed: 1000 },
    settings: { sampling: { rateHz: 1000 } },
  });
  const started = await ask("start", { durationSeconds: 150 });

  const { recordings } = await untilEnded(started);
  expect(recordings[0].files.map(({ samples }) => samples)).toEqual([60_000, 60_000, 30_000]);
  expect(await expectCounterSignal(started.path)).toEqual([{ firstTimestamp: 0, samples: 150_000 }]);
});

test.each([2 ** 31, 2 ** 32])("the sample counter passing %d is no gap", async (wrap) => {
  const { ask, untilEnded } = await startTestRig({
    emulator: { faults: [{ kind: "counter-start", sample: wrap - 3000 }] },
  });
  const started = await ask("start", { durationSeconds: 0.3 });

  const session = await untilEnded(started);
  expect(session).toMatchObject({ status: "complete", samples: 6000 });
  expect(session.recordings[0].firstTimestamp).toBe(60 * Math.floor((wrap - 3000) / 60));
  expect((await openRecording(started.path)).stretches).toHaveLength(1);
});

test("a marker lies inside the recording, and Stop says who pressed it", async () => {
  const { ask, untilMoreIsWritten } = await startTestRig();
  const { path } = await ask("start");
  await untilMoreIsWritten();
  const { position } = await ask("mark", { text: " odour on " });
  const stopped = await ask("stop", {}, "grace");

  expect(stopped.status).toBe("complete");
  expect(position.timestamp).toBeGreaterThan(2400);
  expect(position.timestamp).toBeLessThan(stopped.samples);
  const { events } = await readSessionEvents(path);
  expect(events.find(({ body }) => body.kind === "marker")).toMatchObject({
    message: "odour on",
    position,
    body: { by: "ada" },
  });
  expect(events.at(-1).message).toBe("Stopped by grace.");
});

test("sessions in the same second get their own folders", async () => {
  const { ask, sessionsFolder } = await startTestRig();
  for (let count = 0; count < 3; count++) {
    await ask("start");
    await ask("stop");
  }
  expect(readdirSync(sessionsFolder)).toHaveLength(3);
});

test("commands that do not fit the state are refused with the reason", async () => {
  const { ask } = await startTestRig();
  await expect(ask("stop")).rejects.toMatchObject({ code: "not-recording" });
  await expect(ask("mark", { text: "x" })).rejects.toMatchObject({ code: "not-recording" });
  await expect(ask("constructor")).rejects.toMatchObject({ code: "unknown-command" });
  await ask("start");
  await expect(ask("start", {}, "grace")).rejects.toThrow("the rig is recording (started by ada)");
  await expect(ask("rescan")).rejects.toMatchObject({ code: "busy" });
  await expect(ask("measureImpedance")).rejects.toMatchObject({ code: "busy" });
  await expect(ask("stop", { sessionId: "another" })).rejects.toThrow("already ended");
});

test("the header holds channel choices, notes, thresholds and impedances, and the other inputs are saved", async () => {
  const steps = (value) => ({ kind: "steps", steps: [{ atSeconds: 0.1, value }] });
  const inputs = { ttl: [{ line: 3, wave: steps(1) }], adc: [{ input: 2, wave: steps(2) }] };
  const headstages = [{ line: "B1", chip: "RHD2216", supplyVolts: 3.25, celsius: 36.5 }];
  const { ask, change, untilEnded, untilState } = await startTestRig({ emulator: { inputs, headstages } });
  await ask("measureImpedance", { channels: ["B-001"] });
  await untilState("previewing");
  await change({
    channels: {
      "B-000": { enabled: false },
      "B-001": { customName: "CA1 tip", customOrder: 5, thresholdMicrovolts: -70 },
      "ADC-02": { enabled: true },
      "DIN-03": { enabled: true },
    },
    notes: { 2: "über 🐀" },
    display: { notchHz: 50 },
    saving: { temperature: true, digitalOut: true },
  });
  await ask("setTtl", { line: 9, high: true });
  const started = await ask("start", { durationSeconds: 0.3 });
  await untilEnded(started);

  const recording = await openRecording(started.path);
  const last = async (type, channels) => (await recording.readPhysical({ type, channels })).values.at(-1);
  expect(recording.header).toMatchObject({ notes: ["", "über 🐀", ""], notchHz: 50, temperatureSensors: 1 });
  expect(recording.channels.amplifier).toHaveLength(15);
  expect(recording.channels.amplifier[0]).toMatchObject({
    name: "B-001",
    customName: "CA1 tip",
    customOrder: 5,
    spikeTrigger: { thresholdMicrovolts: -70 },
  });
  expect(recording.channels.amplifier[0].impedanceOhms).toBe(
    Math.fround((await ask("describe")).impedances[0].ohms),
  );
  expect((await recording.read({ samples: 1 })).values[0]).toBe(257 - 32768);
  expect(await last("supply")).toBeCloseTo(3.25, 2);
  expect(await last("temperature")).toBeCloseTo(36.5, 1);
  expect(await last("adc")).toBeCloseTo(2, 2);
  expect([await last("digitalOut", ["DOUT-09"]), await last("digitalOut", ["DOUT-08"])]).toEqual([1, 0]);
  const edges = [];
  for await (const edge of recording.edges()) edges.push(edge);
  expect(edges).toMatchObject([{ channel: "DIN-03", sample: 2000, rising: true }]);
});
