import { expect, test } from "vitest";
import { labForTest } from "../support/lab.ts";
import { connectAsRig, joinLab } from "../support/light-rig.ts";

test("two hundred sign-ins at once, as after a broker's restart, are all let in", async () => {
  const lab = await labForTest();
  const credential = await joinLab((await lab.api.rigs.add.mutate({ name: "bench" })).joinToken);
  const tries = await Promise.allSettled(Array.from({ length: 200 }, () => connectAsRig(credential)));
  await Promise.all(tries.map(({ value }) => value?.close()));
  expect(tries.filter(({ status }) => status === "rejected")).toEqual([]);
});

test("a frozen broker is replaced, and the rig's events then arrive", async () => {
  const lab = await labForTest();
  await lab.addRig("bench", { channels: 16, signal: "counter" });
  const { sessionId } = await lab.api.rig.start.mutate({ rig: "bench", durationSeconds: 3 });
  const frozen = lab.brokerPid();
  process.kill(frozen, "SIGSTOP");
  await expect.poll(() => lab.console.stderr).toContain("The broker stopped answering.");
  await lab.untilOnline("bench");
  await expect
    .poll(async () => (await lab.api.sessions.get.query({ id: sessionId })).status)
    .toBe("complete");
  expect(lab.brokerPid()).not.toBe(frozen);
  expect(lab.console.stderr.match(/Starting it again/g)).toHaveLength(1);
});
