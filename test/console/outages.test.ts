import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, writeFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { join, resolve } from "node:path";
import { connect } from "@nats-io/transport-node";
import { expect, onTestFinished, test } from "vitest";
import { findBroker } from "../../apps/console/src/server/broker/binary.ts";
import { type Lab, labForTest } from "../support/lab.ts";
import { rigdeck } from "../support/rigdeck.ts";
import { scratchFolder } from "../support/scratch.ts";

const messagesOf = async (lab: Lab, id: string) =>
  (await lab.api.sessions.get.query({ id })).events.map(({ message }) => message);

const reachable = (servers: string[]) =>
  connect({ servers }).then(
    (nats) => nats.close().then(() => true),
    (error) => /authorization/i.test(error.message),
  );

async function holdPort(port = 0) {
  const server = createServer((socket) => socket.destroy()).listen(port, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => void server.close());
  return { port: String((server.address() as AddressInfo).port), release: () => server.close() };
}

/** A `nats-server` as someone else would run it. */
async function outsideBroker(args: string[], port?: string) {
  const held = port ? { port, release() {} } : await holdPort();
  held.release();
  const binary = await findBroker(resolve(import.meta.dirname, "../../dist/vendor"));
  const child = spawn(binary, ["-a", "127.0.0.1", "-p", held.port, ...args], { stdio: "ignore" });
  const exited = once(child, "exit");
  const kill = () => Promise.all([child.kill("SIGKILL"), exited]).then(() => {});
  onTestFinished(kill);
  const url = `nats://127.0.0.1:${held.port}`;
  await expect.poll(() => reachable([url])).toBe(true);
  return { url, port: held.port, kill };
}

function expectOneSentence(result: { code: number | null; stdout: string; stderr: string }, text: string) {
  expect(result).toEqual({ code: 1, stdout: "", stderr: expect.stringMatching(/^rigdeck: [^\n]+\.\n$/) });
  expect(result.stderr).toContain(text);
}

test("the catalog gets every event once and in order through the deaths of broker and console", async () => {
  const lab = await labForTest();
  const rig = await lab.addLightRig("rig-1");
  const { sessionId } = await lab.api.rig.start.mutate({ rig: "rig-1" });
  await lab.api.presets.save.mutate({ name: "fast", patch: { sampling: { rateHz: 30_000 } } });
  await lab.api.presets.applyTo.mutate({ name: "fast", rigs: [{ rig: "rig-1", revision: 0 }] });

  const firstBroker = lab.brokerPid();
  lab.killBroker();
  rig.model.run("mark", { text: "without a broker" }, "local");
  await expect.poll(() => messagesOf(lab, sessionId)).toContain("without a broker");
  expect(lab.brokerPid()).not.toBe(firstBroker);

  await lab.killConsole();
  await expect.poll(() => reachable(lab.brokerUrls)).toBe(false);
  const markers = Array.from({ length: 20 }, (_, index) => `marker ${index}`);
  for (const text of markers) rig.model.run("mark", { text }, "local");
  rig.model.run("stop", {}, "the plan");
  await lab.startConsole();
  await expect
    .poll(() => messagesOf(lab, sessionId))
    .toEqual([
      "Session started.",
      "Recording started.",
      "without a broker",
      ...markers,
      "Files closed.",
      "Stopped by the plan.",
    ]);

  await rig.close();
  expect((await lab.console.stop()).code).toBe(0);
  expect(await reachable(lab.brokerUrls)).toBe(false);
  await lab.startConsole();
  expect(await lab.api.rigs.list.query()).toMatchObject([
    {
      state: "offline",
      emulated: true,
      lastSeenUtcMs: expect.any(Number),
      preset: { name: "fast", drifted: false },
    },
  ]);
  expect((await lab.api.rigs.detail.query({ rig: "rig-1" })).settings.sampling.rateHz).toBe(30_000);
});

test("a plain nats-server -js works, with a warning, even after it has lost its store", async () => {
  const broker = await outsideBroker(["-js", "-sd", scratchFolder()]);
  const lab = await labForTest(["--broker", broker.url]);
  expect(lab.console.stderr).toContain("asks for no credential");
  const rig = await lab.addLightRig("rig-1");
  const { sessionId } = await lab.api.rig.start.mutate({ rig: "rig-1" });

  await broker.kill();
  await outsideBroker(["-js", "-sd", scratchFolder()], broker.port);
  rig.model.run("mark", { text: "on a new broker" }, "local");
  await expect.poll(() => messagesOf(lab, sessionId)).toContain("on a new broker");
});

test("an outside broker that includes the console's access file lets in only its rigs", async () => {
  const open = await outsideBroker(["-js", "-sd", scratchFolder()]);
  const lab = await labForTest(["--broker", open.url]);
  await lab.console.stop();
  await open.kill();
  const config = join(lab.dataFolder, "broker", "theirs.conf");
  writeFileSync(config, 'include "access.conf"');
  await outsideBroker(["-js", "-sd", scratchFolder(), "-c", config], open.port);

  await lab.startConsole();
  await lab.addLightRig("rig-1");
  await expect(connect({ servers: open.url })).rejects.toThrow(/authorization/i);
  expectOneSentence(
    await rigdeck(["console", "--data", scratchFolder(), "--port", "0", "--broker", open.url]),
    "access.conf",
  );
});

test("a console that cannot start says why in one sentence", async () => {
  const [lab, taken, withoutJetStream] = await Promise.all([labForTest(), holdPort(), outsideBroker([])]);
  const untouched = join(lab.folder, "untouched");
  const file = join(lab.folder, "file");
  writeFileSync(file, "");
  const start = (data: string, args: string[] = [], env = {}) =>
    rigdeck(["console", "--data", data, "--port", "0", ...args], env);
  const attempts = {
    [`Port ${taken.port} is in use`]: start(untouched, ["--port", taken.port]),
    [`broker's port ${taken.port} is in use`]: start(scratchFolder(), ["--broker-port", taken.port]),
    "Another console is running": start(lab.dataFolder),
    "cannot be written": start(join(file, "lab")),
    "start it with -js": start(scratchFolder(), ["--broker", withoutJetStream.url]),
    "cannot be reached": start(scratchFolder(), ["--broker", `127.0.0.1:${taken.port}`]),
    "is not a nats-server": start(scratchFolder(), [], { RIGDECK_NATS_SERVER: process.execPath }),
    "brew install nats-server": start(scratchFolder(), [], { RIGDECK_NATS_SERVER: untouched }),
  };
  for (const [text, attempt] of Object.entries(attempts)) expectOneSentence(await attempt, text);
  expect(existsSync(untouched)).toBe(false);
  expect(await lab.api.rigs.list.query()).toEqual([]);
});
