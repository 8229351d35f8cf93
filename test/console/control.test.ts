import { jetstream } from "@nats-io/jetstream";
import type { RigsUpdate } from "@rigdeck/console";
import { type RigHealth, subjects } from "@rigdeck/protocol";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { type Lab, startLab } from "../support/lab.ts";

let lab: Lab;
beforeAll(async () => {
  lab = await startLab();
});
afterAll(() => lab.close());

const summaryOf = async (name: string) => (await lab.api.rigs.list.query()).find((rig) => rig.name === name)!;
const sessionsOf = async (rig: string) => (await lab.api.sessions.list.query({ rig })).sessions;
const refusal = (rigdeckCode: string, text = "") => ({
  data: { rigdeckCode },
  message: expect.stringContaining(text),
});

test("several rigs start as a group, each with its own result, and are ended in the catalog when stop returns", async () => {
  const rigs = ["group-a", "group-b"];
  await Promise.all(rigs.map((name) => lab.addLightRig(name)));
  const started = await lab.api.rigs.start.mutate({
    rigs: [...rigs, "absent", "group-a"],
    subject: "mouse-12",
  });
  expect(started).toMatchObject([
    { ok: true },
    { ok: true },
    { rig: "absent", ok: false, code: "unknown-rig" },
  ]);
  const [[a], [b]] = await Promise.all([sessionsOf("group-a"), sessionsOf("group-b")]);
  expect(a).toMatchObject({ status: "recording", startedBy: "admin", groupId: expect.any(String) });
  expect(b!.groupId).toBe(a!.groupId);
  await expect.poll(async () => (await sessionsOf("group-a"))[0]!.samples).toBeGreaterThan(a!.samples);

  await lab.api.rigs.mark.mutate({ rigs, text: "lights off" });
  const { samples } = await lab.api.rig.stop.mutate({ rig: "group-a" });
  const session = await lab.api.sessions.get.query({ id: a!.id });
  expect(session).toMatchObject({ status: "complete", samples, recordings: [{ files: [{ samples }] }] });
  expect(session.events.map(({ message }) => message)).toContain("lights off");
  expect((await lab.api.rigs.events.query({ rig: "group-a" }))[0]).toEqual(session.events.at(-1));
});

test("a refusal reaches the caller with its code and its sentence", async () => {
  await lab.addLightRig("refusing");
  const { rig, rigs, sessions } = lab.api;
  await expect(rig.stop.mutate({ rig: "refusing" })).rejects.toMatchObject(
    refusal("not-recording", "refusing is not recording."),
  );
  await expect(rig.setTtl.mutate({ rig: "refusing", line: 16, high: true })).rejects.toMatchObject(
    refusal("bad-value", "line: must be a whole number from 0 to 15."),
  );
  await expect(rigs.detail.query({ rig: "absent" })).rejects.toMatchObject(refusal("unknown-rig"));
  await expect(sessions.get.query({ id: "' or 1" })).rejects.toMatchObject(refusal("unknown-session"));
});

test.concurrent("a command whose answer is lost is sent again with the same id, and acts once", async ({
  expect,
}) => {
  const rig = await lab.addLightRig("lossy");
  await lab.api.rigs.detail.query({ rig: "lossy" });
  rig.faults.repliesToLose = 1;
  await lab.api.rig.start.mutate({ rig: "lossy" });
  const [first, second] = rig.received.filter(({ name }) => name === "start");
  expect(second).toEqual(first);
  expect(await sessionsOf("lossy")).toHaveLength(1);
});

test.concurrent("a rig that restarts before it answers is not asked again, and the caller is told", async ({
  expect,
}) => {
  const rig = await lab.addLightRig("restarting");
  await lab.api.rigs.detail.query({ rig: "restarting" });
  rig.faults.repliesToLose = Infinity;
  const starting = lab.api.rig.start.mutate({ rig: "restarting" });
  await expect.poll(() => rig.received.at(-1)?.name).toBe("start");
  rig.model.reboot();
  await expect(starting).rejects.toMatchObject(refusal("no-answer", "may or may not have acted"));
});

test.concurrent("a rig that falls silent shows as offline with its last settings, and comes back by itself", async ({
  expect,
}) => {
  const rig = await lab.addLightRig("quiet");
  const detail = await lab.api.rigs.detail.query({ rig: "quiet" });
  const updates: RigsUpdate[] = [];
  const watching = lab.api.rigs.watch.subscribe(undefined, { onData: (update) => updates.push(update) });
  const shown = () => updates.flatMap(({ rigs }) => rigs).findLast(({ name }) => name === "quiet")?.state;
  await expect.poll(shown).toBe("previewing");
  expect(updates[0]!.complete).toBe(true);

  rig.faults.silent = true;
  await expect.poll(shown).toBe("offline");
  expect(await lab.api.rigs.detail.query({ rig: "quiet" })).toEqual(detail);
  await expect(lab.api.rig.start.mutate({ rig: "quiet" })).rejects.toMatchObject(refusal("rig-offline"));
  rig.faults.silent = false;
  await expect.poll(shown).toBe("previewing");
  watching.unsubscribe();
});

test("health reaches a watcher, and a detail is asked for only when its tag changes", async () => {
  const rig = await lab.addLightRig("healthy", { channels: 64 });
  const reports: RigHealth[] = [];
  const watching = lab.api.rigs.health.subscribe(
    { rig: "healthy" },
    { onData: (health) => reports.push(health) },
  );
  onTestFinished(() => watching.unsubscribe());
  await expect.poll(() => reports[0]?.channels.length).toBe(64);

  await Promise.all([1, 2, 3].map(() => lab.api.rigs.detail.query({ rig: "healthy" })));
  expect(rig.received.map(({ name }) => name)).toEqual(["describe"]);
  rig.model.run("changeSettings", { basedOnRevision: 0, patch: { notes: { 1: "at the rig" } } }, "local");
  await expect.poll(async () => (await lab.api.rigs.detail.query({ rig: "healthy" })).revision).toBe(1);
});

test("malformed messages are counted and dropped, and hold up nothing behind them", async () => {
  const rig = await lab.addLightRig("garbled");
  rig.nats.publish(subjects.status("garbled"), "{");
  rig.nats.publish(subjects.status("garbled"), JSON.stringify({ ...rig.model.status(), rig: "group-a" }));
  await jetstream(rig.nats).publish(subjects.events("garbled"), '{"v": 2}');
  await lab.api.rig.start.mutate({ rig: "garbled" });
  await expect.poll(() => sessionsOf("garbled")).toHaveLength(1);
  expect(await summaryOf("garbled")).toMatchObject({ state: "recording", droppedMessages: 3 });
});

test("a preset is previewed, reaches two rigs, leaves the rest alone, and shows drift", async () => {
  const rigs = ["preset-a", "preset-b"];
  const [a, b] = await Promise.all(rigs.map((name) => lab.addLightRig(name)));
  const { presets, rig } = lab.api;
  const change = async (name: string, patch: object) => {
    const { revision } = await lab.api.rigs.detail.query({ rig: name });
    await rig.changeSettings.mutate({ rig: name, basedOnRevision: revision, patch });
  };
  await change("preset-a", { channels: { "A-001": { customName: "CA1" } }, sampling: { lowerHz: 300 } });
  const name = "Spikes & <more>";
  await presets.save.mutate({ name, patch: { sampling: { rateHz: 30_000, lowerHz: 300 } } });
  await expect(presets.save.mutate({ name, patch: { notes: {} } })).rejects.toMatchObject(
    refusal("preset-exists"),
  );
  expect((await lab.api.rigs.compare.query({ rigs })).rows).toEqual([
    { path: "sampling.lowerHz", values: [300, 0.1] },
    { path: "channels.A-001.customName", values: ["CA1", null] },
  ]);

  const preview = async () => {
    const { presetRevision, results } = await presets.preview.query({ name, rigs });
    const seen = results.filter((result) => result.ok);
    return { name, presetRevision, rigs: seen.map(({ rig, output }) => ({ rig, ...output })) };
  };
  const seen = await preview();
  expect(seen.rigs.map(({ differences }) => differences.length)).toEqual([1, 2]);
  await change("preset-b", { sampling: { rateHz: 10_000 } });
  expect(await presets.applyTo.mutate(seen)).toMatchObject([{ ok: true }, { ok: false, code: "conflict" }]);
  expect((await summaryOf("preset-b")).preset).toBeNull();

  await presets.applyTo.mutate(await preview());
  expect([a, b].map((light) => light!.model.settings.sampling.rateHz)).toEqual([30_000, 30_000]);
  expect(a!.model.settings.channels["A-001"]).toEqual({ customName: "CA1" });
  await change("preset-a", { notes: { 1: "outside the preset" } });
  await change("preset-b", { sampling: { lowerHz: 1 } });
  expect(await presets.list.query()).toMatchObject([{ name, rigs, drifted: ["preset-b"] }]);

  await presets.save.mutate({ name, patch: { sampling: { lowerHz: 1 } }, replace: true });
  expect((await summaryOf("preset-a")).preset).toEqual({ name, drifted: true });
  await expect(presets.applyTo.mutate(seen)).rejects.toMatchObject(refusal("conflict", "since your preview"));
  await presets.remove.mutate({ name });
  expect((await summaryOf("preset-a")).preset).toBeNull();
});
