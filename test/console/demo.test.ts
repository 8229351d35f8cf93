import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { connectTo } from "../../apps/cli/src/client/api.ts";
import { LabProcess } from "../support/lab-process.ts";
import { rigdeck } from "../support/rigdeck.ts";
import { scratchFolder } from "../support/scratch.ts";

function isRunning(pid: number) {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

function demoIn(folder: string) {
  const demo = new LabProcess([
    "demo",
    "--data",
    folder,
    "--port",
    "0",
    "--rigs",
    "2",
    "--signal",
    "counter",
  ]);
  onTestFinished(async () => void (await demo.stop()));
  async function start() {
    const { url, token, signInUrl } = await demo.start();
    return { api: connectTo(url, token), signInUrl };
  }
  return { demo, start };
}

const statusIn = (path: string) => JSON.parse(readFileSync(join(path, "session.json"), "utf8")).status;

test("Ctrl-C closes the demo's files, a second start finds its sessions and settings, and a kill leaves no rig behind", async () => {
  const folder = scratchFolder();
  const { demo, start } = demoIn(folder);
  const first = await start();
  expect((await fetch(first.signInUrl, { redirect: "manual" })).headers.get("set-cookie")).toContain(
    "HttpOnly",
  );
  expect(await first.api.rigs.list.query()).toMatchObject(
    [32, 64].map((amplifierChannels) => ({
      online: true,
      emulated: true,
      status: { amplifierChannels, sampleRateHz: 30_000 },
    })),
  );
  const examples = (await first.api.sessions.list.query()).sessions;
  expect(examples.map(({ subject }) => subject).sort()).toEqual(["demo-a", "demo-b", "demo-c"]);
  for (const { status, emulated, samples } of examples)
    expect([status, emulated, samples > 0]).toEqual(["complete", true, true]);
  expect((await first.api.sessions.list.query({ query: "tone off" })).sessions).toHaveLength(2);
  expect((await rigdeck(["verify", join(folder, "rigs")])).code).toBe(0);

  const { revision } = await first.api.rigs.detail.query({ rig: "rig-2" });
  const patch = { sampling: { rateHz: 20_000 } };
  await first.api.rig.changeSettings.mutate({ rig: "rig-2", basedOnRevision: revision, patch });
  const { path } = await first.api.rig.start.mutate({ rig: "rig-1" });
  await expect
    .poll(async () => (await first.api.sessions.list.query()).sessions[0]?.samples)
    .toBeGreaterThan(0);

  const brokerPid = Number(readFileSync(join(folder, "broker/nats-server.pid"), "utf8"));
  expect((await demo.stop()).code).toBe(0);
  expect(isRunning(brokerPid)).toBe(false);
  expect(statusIn(path)).not.toBe("recording");
  expect((await rigdeck(["verify", path])).code).toBe(0);

  const { api } = await start();
  await expect
    .poll(async () => (await api.sessions.list.query()).sessions)
    .toMatchObject([{ path, status: statusIn(path) }, ...examples.map(({ id }) => ({ id }))]);
  expect((await api.rigs.detail.query({ rig: "rig-2" })).settings).toMatchObject(patch);

  const cutOff = await api.rig.start.mutate({ rig: "rig-2" });
  await demo.kill();
  await expect.poll(() => statusIn(cutOff.path)).not.toBe("recording");
});

test("a signal that cannot be replayed is told of once", async () => {
  const folder = scratchFolder();
  const [data, notes] = [join(folder, "demo"), join(folder, "notes.rhd")];
  const run = () => rigdeck(["demo", "--data", data, "--port", "0", "--rigs", "2", "--signal", notes]);
  expect(await run()).toMatchObject({ code: 2, stderr: expect.stringContaining("neural, counter") });
  expect(existsSync(data)).toBe(false);

  writeFileSync(notes, "These are only notes, and no recording.");
  const { code, stdout, stderr } = await run();
  expect([code === 0, stdout]).toEqual([false, ""]);
  expect(stderr).toMatch(/^rigdeck: [^\n]*notes\.rhd[^\n]*\n$/);
});
