import { cpSync, existsSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { record, testHeader } from "../../packages/formats/src/testing/fixtures.ts";
import { startLab } from "../support/lab.ts";

let lab: Awaited<ReturnType<typeof startLab>>;
let rig: Awaited<ReturnType<typeof lab.addRig>>;

beforeAll(async () => {
  lab = await startLab();
  rig = await lab.addRig("rig-1", { channels: 32, signal: "counter" });
});
afterAll(() => lab?.close());

const pairsOf = ({ values }) => [...new Int16Array(new Uint8Array(Buffer.from(values, "base64")).buffer)];
const codeOf = (call) =>
  call.then(
    () => "no refusal",
    (error) => error.data.rigdeckCode,
  );
const listed = async (id) =>
  (await lab.api.sessions.list.query({ thumbnails: true })).sessions.find((session) => session.id === id);

/** The counter's extremes in each bin, as far as the recording reaches. */
function counterPairs({ firstSample, samplesPerBin, bins }, channel, samples) {
  return Array.from({ length: bins }, (_, bin) => {
    const from = firstSample + bin * samplesPerBin;
    const counts = Array.from(
      { length: Math.min(samplesPerBin, samples - from) },
      (_, at) => ((from + at + 257 * channel) % 65536) - 32768,
    );
    return [Math.min(...counts), Math.max(...counts)];
  }).flat();
}

test("a session is shown from its rig while it records, after a crash, and is judged by itself", async () => {
  const { sessionId: id, path } = await lab.api.rig.start.mutate({ rig: "rig-1" });
  const whole = { id, channels: ["A-005"], fromSeconds: 0, toSeconds: 60, bins: 200 };
  await expect.poll(() => existsSync(join(path, "overview-1.rdo"))).toBe(true);
  await expect.poll(async () => (await lab.api.signals.window.query(whole)).source).toBe("overview");

  await rig.kill();
  await lab.untilOnline("rig-1", false);
  await expect(lab.api.signals.window.query(whole)).rejects.toThrow(
    "No copy of these files can be reached: rig-1 is offline.",
  );
  await rig.start();
  await lab.api.rig.stop.mutate({ rig: "rig-1" });
  await expect.poll(async () => (await listed(id)).status).toBe("interrupted");
  // The counter sweeps the whole range, and so spends a fifth of its time beyond the amplifier's.
  await expect
    .poll(async () => (await listed(id)).qualityReason)
    .toMatch(/^32 of 32 channels flagged: .*32 saturated/);
  expect(await listed(id)).toMatchObject({ quality: "poor", thumbnail: { traces: { length: 3 } } });

  const { recordings, sampleRateHz } = await lab.api.signals.timeline.query({ id });
  const [{ samples }] = recordings;
  const overview = await lab.api.signals.window.query(whole);
  expect(overview.source).toBe("overview");
  // The overview may have been a moment ahead of the files.
  expect(pairsOf(overview.parts[0]).slice(0, -2)).toEqual(
    counterPairs(overview.parts[0], 5, samples).slice(0, -2),
  );

  const fromSeconds = (samples - 3) / sampleRateHz;
  const end = await lab.api.signals.samples.query({
    id,
    channels: ["A-000"],
    fromSeconds,
    toSeconds: fromSeconds + 0.001,
  });
  const microvolts = [3, 2, 1].map((back) => expect.closeTo((((samples - back) % 65536) - 32768) * 0.195));
  expect(end).toMatchObject({ units: ["µV"], parts: [{ firstSample: samples - 3, values: [microvolts] }] });

  await rig.stop();
  await lab.untilOnline("rig-1", false);
  expect(await lab.api.signals.quality.query({ id })).toMatchObject({
    channels: { length: 32 },
    overTime: null,
  });

  // Another copy serves the same windows, with the overview that the rig made.
  cpSync(path, join(lab.folder, "copy"), { recursive: true });
  await lab.cli("index", join(lab.folder, "copy"));
  expect(await lab.api.signals.window.query(whole)).toEqual(overview);
  expect(existsSync(join(lab.dataFolder, "overviews", id))).toBe(false);
});

test("old files get their overview on first view, in the console's folder, and again if that is deleted", async () => {
  const channels = { "A-002": { impedanceOhms: 450_000, impedancePhaseDegrees: -60 } };
  const { folder } = record(
    [
      [0, 60_000],
      [90_000, 60_000],
    ],
    { header: testHeader({ channels }) },
  );
  const before = readdirSync(folder);
  await lab.cli("index", folder);
  const [{ id, quality }] = (await lab.api.sessions.list.query({ query: "rat" })).sessions;
  expect(quality).toBe(null);

  const whole = { id, channels: ["A-002"], fromSeconds: 0, toSeconds: 150, bins: 10 };
  await expect.poll(() => lab.api.signals.survey.query({ id })).toEqual({ state: "ready" });
  const first = await lab.api.signals.window.query(whole);
  expect(first.source).toBe("overview");
  expect(pairsOf(first.parts[0]).slice(8, 10)).toEqual([32767, -32768]);
  expect(await lab.api.signals.timeline.query({ id })).toMatchObject({
    seconds: 150,
    gaps: [[60_000, 90_000]],
  });
  expect(readdirSync(folder)).toEqual(before);

  rmSync(join(lab.dataFolder, "overviews", id), { recursive: true });
  await expect.poll(() => lab.api.signals.window.query(whole)).toEqual(first);

  await lab.api.sessions.describe.mutate({ ids: [id], change: { subject: "rat-9" } });
  const history = await lab.api.electrodes.history.query({ subject: "rat-9" });
  expect(history.impedances).toMatchObject([{ source: "header", values: { 2: 450_000, 3: null } }]);
  expect(history.noise).toMatchObject([{ id, values: { length: 16 } }]);

  for (const [change, code] of [
    [{ channels: ["Z-000"] }, "bad-value"],
    [{ channels: ["A-000", "A-000"] }, "bad-value"],
    [{ toSeconds: 0 }, "bad-value"],
    [{ channels: ["A-000", "A-001"], bins: 100_000 }, "too-large"],
    [{ id: "../other" }, "unknown-session"],
  ]) {
    expect(await codeOf(lab.api.signals.window.query({ ...whole, ...change }))).toBe(code);
  }
  expect((await lab.api.signals.window.query({ ...whole, fromSeconds: 200, toSeconds: 300 })).parts).toEqual(
    [],
  );
});
