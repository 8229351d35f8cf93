import { cpSync, mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { decodeJoinToken, JOIN_PATH, PROTOCOL, subjects } from "@rigdeck/protocol";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { type Lab, startLab } from "../support/lab.ts";
import { spawnRigdeck } from "../support/rigdeck.ts";

let lab: Lab;
beforeAll(async () => {
  lab = await startLab();
});
afterAll(() => lab.close());

const metrics = async () =>
  (await fetch(`${lab.url}/metrics`, { headers: { authorization: `Bearer ${lab.token}` } })).text();
const linesOf = (path: string) =>
  readFileSync(path, "utf8")
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));

test("a copy of a rig's folder is kept out, and `service run` brings back an agent that is killed", async () => {
  const [original, copy] = [join(lab.folder, "original"), join(lab.folder, "copy")];
  const { joinToken } = await lab.api.rigs.add.mutate({ name: "rig-1" });
  const variables = {
    RIGDECK_DATA: original,
    RIGDECK_JOIN: joinToken,
    RIGDECK_EMULATE: "16",
    RIGDECK_OUT: "",
  };
  const service = spawnRigdeck(["service", "run", "agent"], variables);
  onTestFinished(() => void service.child.kill("SIGKILL"));
  await lab.untilOnline("rig-1");
  const bootId = async () => (await lab.api.rigs.list.query())[0].status.bootId;
  const firstBoot = await bootId();

  mkdirSync(copy);
  cpSync(join(original, "identity.json"), join(copy, "identity.json"));
  const twin = spawnRigdeck(["agent", "--data", copy, "--emulate", "16"]);
  onTestFinished(() => void twin.child.kill("SIGKILL"));
  await expect.poll(() => twin.output.stderr).toContain("has the identity of rig-1");
  expect(await bootId()).toBe(firstBoot);
  expect((await lab.cli("alerts")).stdout).toContain("An agent of rig-1 is kept out");
  twin.child.kill("SIGKILL");

  const log = join(original, "logs/agent.log");
  process.kill(linesOf(log)[0].pid, "SIGKILL");
  await expect.poll(bootId).not.toBe(firstBoot);
  expect(linesOf(join(original, "logs/service.log"))[0].message).toContain("SIGKILL");
  // As Windows ends a task.
  service.child.kill("SIGKILL");
  await expect.poll(() => linesOf(log).at(-1).message).toBe("The agent was shut down.");
});

test("an agent of another protocol is told which side to upgrade, and its join token stays good", async () => {
  const { consoleUrl, code } = decodeJoinToken((await lab.api.rigs.add.mutate({ name: "future" })).joinToken);
  const joinAs = async (protocol: number) => {
    const body = JSON.stringify({ code, agentVersion: "9.0.0", protocol });
    return (await fetch(consoleUrl + JOIN_PATH, { method: "POST", body })).json();
  };
  expect((await joinAs(PROTOCOL + 1)).message).toMatch(/9\.0\.0.*upgrade the console/);
  expect(await joinAs(PROTOCOL)).toMatchObject({ rig: "future" });

  const { nats } = await lab.addLightRig("past");
  const hello = { protocol: 0, agentVersion: "0.0.1", bootId: "b", computer: "old-pc" };
  const welcome = await nats.request(subjects.hello("past"), JSON.stringify(hello), { timeout: 20_000 });
  expect(welcome.json()).toMatchObject({ ok: false, code: "upgrade-agent" });
});

test("malformed messages are counted for their rig and dropped, and the others are not affected", async () => {
  const [bad] = await Promise.all([lab.addLightRig("bad"), lab.addLightRig("good")]);
  const heard: string[] = [];
  bad.nats.subscribe("rig.bad.in.test", { callback: (_, message) => void heard.push(message.subject) });
  bad.nats.publish(subjects.clock("bad"), "", { reply: "rig.bad.in.test" });
  for (const subject of [subjects.status, subjects.events, subjects.hello]) {
    for (const body of ["", "null", '{"v":', "[".repeat(100_000)]) bad.nats.publish(subject("bad"), body);
  }
  await expect.poll(metrics).toContain('rigdeck_rig_dropped_messages_total{rig="bad"} 12\n');
  await bad.nats.flush();
  expect(heard).toEqual([]);

  await lab.api.rig.start.mutate({ rig: "good" });
  expect((await metrics()).split("\n")).toEqual(
    expect.arrayContaining([
      'rigdeck_rig_dropped_messages_total{rig="good"} 0',
      'rigdeck_rig_recording{rig="good"} 1',
      'rigdeck_rig_online{rig="future"} 0',
      expect.stringMatching(/^process_resident_memory_bytes \d+$/),
    ]),
  );
});

test("/healthz answers anyone, and fails while the broker does not answer", async () => {
  const health = async () => {
    const response = await fetch(`${lab.url}/healthz`);
    return [response.status, await response.json()];
  };
  expect(await health()).toEqual([200, { ok: true, catalog: true, broker: true }]);
  process.kill(lab.brokerPid(), "SIGSTOP");
  const frozen = await health().finally(() => process.kill(lab.brokerPid(), "SIGCONT"));
  expect(frozen).toEqual([503, { ok: false, catalog: true, broker: false }]);
});
