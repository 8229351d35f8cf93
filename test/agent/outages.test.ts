import { appendFileSync, readdirSync } from "node:fs";
import { readSession, readSessionEvents } from "@rigdeck/formats";
import { afterAll, beforeAll, expect, test } from "vitest";
import { checkCounter, rhdFilesIn, samplesInNeo } from "../support/counter.ts";
import { type Lab, startLab } from "../support/lab.ts";
import { planAndKillConsole, sessionOnRig } from "../support/nights.ts";
import { hasOutsideReaders } from "../support/reference.ts";
import { rigdeck } from "../support/rigdeck.ts";

let lab: Lab;
let rig: Awaited<ReturnType<Lab["addRig"]>>;

beforeAll(async () => {
  lab = await startLab();
  rig = await lab.addRig("rig-1", { signal: "counter" });
});
afterAll(() => lab.close());

const local = async (...args) =>
  JSON.parse((await rigdeck(["local", ...args, "--data", rig.dataFolder, "--json"])).stdout);
const written = async () => (await local("status")).state.session?.samples ?? 0;
const inCatalog = async (id) =>
  JSON.parse((await lab.cli("sessions", "--json")).stdout).find((session) => session.id === id);

test("killing console and broker changes nothing in a recording, the rig obeys locally, and the catalog catches up", async () => {
  const { sessionId, path } = await lab.api.rig.start.mutate({ rig: "rig-1" });
  lab.killBroker();
  await lab.killConsole();
  const atKill = await written();
  await local("mark", "network", "down");
  await expect.poll(written).toBeGreaterThan(atKill + 20_000);
  const { status, samples } = await local("stop");

  expect(status).toBe("complete");
  expect(await checkCounter(path)).toEqual({ samples, channels: 32, gaps: 0, wrong: 0 });
  await lab.startConsole();
  await expect.poll(() => inCatalog(sessionId)).toMatchObject({ status, samples, path });
  const { events } = await lab.api.sessions.get.query({ id: sessionId });
  expect(events.map(({ id }) => id)).toEqual((await readSessionEvents(path)).events.map(({ id }) => id));
});

test("a scheduled session starts and ends by itself with console and broker dead, and the catalog catches up", async () => {
  await lab.untilOnline("rig-1");
  const { plannedId, startUtcMs, endUtcMs } = await planAndKillConsole(lab, "rig-1", 2.1);
  await expect.poll(() => sessionOnRig(rig, plannedId)).toMatchObject({ status: "complete" });

  const { path, samples, recordings } = await sessionOnRig(rig, plannedId);
  const lateMs = Date.parse(recordings[0].startedAt) - startUtcMs;
  expect(lateMs).toBeGreaterThanOrEqual(0);
  // Only a starved computer starts over 1 s late, and must then end at the planned time instead.
  const blocks = Math.max(1, Math.ceil((20 * (lateMs > 1000 ? 2100 - lateMs : 2100)) / 60));
  expect(await checkCounter(path)).toEqual({ samples: 60 * blocks, channels: 32, gaps: 0, wrong: 0 });

  await lab.startConsole();
  await expect.poll(() => inCatalog(plannedId)).toMatchObject({ status: "complete", samples, path });
  expect(await lab.api.schedules.runs.query({ startUtcMs, endUtcMs })).toMatchObject([
    { outcome: "complete", recordedSeconds: samples / 20_000, sessionIds: [plannedId] },
  ]);
});

test("a killed agent resumes its session, closes the cut file and puts the gap on record", async () => {
  await lab.untilOnline("rig-1");
  const { sessionId, path } = await lab.api.rig.start.mutate({ rig: "rig-1" });
  await expect.poll(written).toBeGreaterThan(20_000);
  const beforeKill = await written();
  await rig.kill();
  // As a power cut would leave it.
  appendFileSync(rhdFilesIn(path)[0], Buffer.alloc(1234));
  appendFileSync(`${path}/events.jsonl`, '{"v":1,"id":"cut');
  await rig.start();
  await expect.poll(async () => (await local("status")).state.session.recordings).toBe(2);
  await expect.poll(written).toBeGreaterThan(beforeKill + 5000);
  await lab.api.rig.stop.mutate({ rig: "rig-1" });

  const session = await readSession(path);
  const counts = session.recordings.map(({ samples }) => samples);
  expect(counts[0]).toBeGreaterThanOrEqual(beforeKill);
  expect(session).toMatchObject({
    status: "interrupted",
    gaps: [{ recording: 0, firstTimestamp: counts[0], samples: null }],
  });
  expect(await Promise.all(rhdFilesIn(path).map(checkCounter))).toMatchObject(
    counts.map((samples) => ({ samples, wrong: 0 })),
  );
  expect(readdirSync(path).filter((name) => name.endsWith(".spare"))).toHaveLength(1);
  if (hasOutsideReaders()) expect(samplesInNeo(rhdFilesIn(path))).toEqual(counts);
  await expect
    .poll(() => inCatalog(sessionId))
    .toMatchObject({ status: "interrupted", samples: session.samples });
});

test("a second agent on the same folder, and one that never joined, are refused", async () => {
  const second = await rigdeck(["agent", "--data", rig.dataFolder, "--emulate", "16"]);
  expect(second).toMatchObject({ code: 1, stderr: expect.stringContaining("Another agent is running") });
  const stranger = await rigdeck(["agent", "--data", `${lab.folder}/new`, "--emulate", "16"]);
  expect(stranger).toMatchObject({ code: 2, stderr: expect.stringContaining("--join") });
});
