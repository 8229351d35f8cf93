import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { openRecording, readSession } from "@rigdeck/formats";
import { expect, test } from "vitest";
import { labForTest } from "../support/lab.ts";
import { seededRandom } from "../support/random.ts";

/** Two minutes of one irregular train by this computer's clock, which is how boards in two processes share a wire. */
function sharedTrain() {
  const random = seededRandom(1);
  let atSeconds = Date.now() / 1000;
  const steps = Array.from({ length: 700 }, (_, edge) => {
    atSeconds += 0.06 + 0.24 * random();
    return { atSeconds, value: edge % 2 };
  });
  return { since: "clock", ttl: [{ line: 0, wave: { kind: "steps", steps } }] };
}

async function edgeSamples(path) {
  const samples = [];
  for await (const { sample } of (await openRecording(path)).edges({ type: "digitalIn" }))
    samples.push(sample);
  return samples;
}

test("sessions store their fits, and align and an export use the pulses or else the fits", async () => {
  const lab = await labForTest();
  const emulator = join(lab.folder, "wire.json");
  writeFileSync(emulator, JSON.stringify({ inputs: sharedTrain() }));
  const names = ["a", "b", "unwired"];
  const args = ["--rate", "5000", "--upper", "2000", "--emulator", emulator];
  await Promise.all(names.map((name) => lab.addRig(name, { channels: 16, signal: "counter", args })));
  for (const name of ["a", "b"])
    await expect
      .poll(async () => (await lab.cli("settings", "set", name, "sync.receiveLine=0")).code)
      .toBe(0);

  const started = await lab.api.rigs.start.mutate({ rigs: names, durationSeconds: 3 });
  const [a, b, unwired] = started.map(({ output }) => output.path);
  for (const { output } of started) {
    const inCatalog = () => lab.api.sessions.get.query({ id: output.sessionId });
    await expect.poll(inCatalog).toMatchObject({ status: "complete" });
    const [{ clockFit }] = (await readSession(output.path)).recordings;
    expect(clockFit).toMatchObject({ clock: "console", lastTimestamp: 14_999 });
    expect((await inCatalog()).recordings[0].clockFit).toEqual(clockFit);
  }

  const { stdout } = await lab.cli("align", a, b, unwired, "--reference", "a");
  expect(stdout).toMatch(/^b .* \d+ of \d+ +±[\d.]+ ms$/m);
  expect(stdout).toMatch(/^unwired .* none +±[\d.]+ ms, approximate$/m);

  const out = join(lab.folder, "b.dat");
  expect((await lab.cli("export", b, "--to", "raw", "--out", out, "--align-to", a)).code).toBe(0);
  const { approximate, anchors, sampleRate } = JSON.parse(readFileSync(`${out}.json`, "utf8")).alignment;
  const { startedAt, recordings } = await readSession(a);
  const aFirstSeconds = (Date.parse(recordings[0].startedAt) - Date.parse(startedAt)) / 1000;
  const inA = await edgeSamples(a);
  const missedBy = (await edgeSamples(b))
    .map((sample) => (anchors[0].seconds + sample / sampleRate - aFirstSeconds) * 5000)
    .filter((sample) => sample > inA[0] && sample < inA.at(-1))
    .map((sample) => Math.min(...inA.map((other) => Math.abs(other - sample))));
  expect([approximate, missedBy.length > 5]).toEqual([false, true]);
  // Each rig rounds an edge to its own next sample.
  expect(Math.max(...missedBy)).toBeLessThan(1.5);
});
