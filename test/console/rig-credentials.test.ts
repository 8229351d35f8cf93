import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { jetstream } from "@nats-io/jetstream";
import { Kvm } from "@nats-io/kv";
import { connect } from "@nats-io/transport-node";
import { DIRECTIONS_PATH, newId, PLANS_BUCKET, subjects } from "@rigdeck/protocol";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { type Lab, startLab } from "../support/lab.ts";
import { connectAsRig, joinLab } from "../support/light-rig.ts";
import { asRig, bearer, requestsTo } from "../support/requests.ts";

let lab: Lab;
beforeAll(async () => {
  lab = await startLab();
});
afterAll(() => lab.close());

const { call } = requestsTo(() => lab);
const askTheWay = (credential) => call(DIRECTIONS_PATH, { headers: asRig(credential) });
const rigNamed = async (wanted: string) =>
  (await lab.api.rigs.list.query()).find(({ name }) => name === wanted);
const refusal = (rigdeckCode: string) => ({ data: { rigdeckCode } });

/** Sends an event on a rig's own subject, in the name of any rig. */
function tell({ nats, credential }, rig: string, message: string) {
  const event = { v: 1, id: newId(), rig, at: new Date().toISOString(), level: "info", message };
  const rest = { sessionId: null, position: null, body: { kind: "notice", code: "test" } };
  return jetstream(nats).publish(subjects.events(credential.rig), JSON.stringify({ ...event, ...rest }));
}

test("a join token works once, and a name that has joined is not given away unasked", async () => {
  const { joinToken } = await lab.api.rigs.add.mutate({ name: "once" });
  await joinLab(joinToken);
  await expect(joinLab(joinToken)).rejects.toThrow("wrong, used or expired");
  await expect(lab.api.rigs.add.mutate({ name: "once" })).rejects.toMatchObject({
    data: { rigdeckCode: "rig-exists" },
  });
});

test("the broker lets in only rigs, each to its own subjects", async () => {
  const [mine] = await Promise.all([lab.addLightRig("mine"), lab.addLightRig("other")]);
  const servers = lab.brokerUrls;
  await expect(connect({ servers })).rejects.toThrow(/authorization/i);
  await expect(connect({ servers, user: "other", pass: mine.credential.secret })).rejects.toThrow(
    /authorization/i,
  );

  const nats = await connectAsRig(mine.credential);
  onTestFinished(() => nats.close());
  for (const subject of [
    subjects.commands("other"),
    subjects.status("other"),
    "$JS.API.STREAM.PURGE.events",
  ]) {
    await expect(nats.request(subject, "{}"), subject).rejects.toThrow(/permissions violation/i);
  }
  for (const subject of [subjects.health("other"), "_INBOX.>", ">"]) {
    expect(String(await nats.subscribe(subject).closed), subject).toMatch(/permissions violation/i);
  }
});

test("moving a rig to a new computer shuts the old one out", async () => {
  const [old, bystander] = await Promise.all([lab.addLightRig("moved"), lab.addLightRig("bystander")]);
  const connectionId = bystander.nats.info!.client_id;
  const { joinToken } = await lab.api.rigs.add.mutate({ name: "moved", replace: true });
  expect(await lab.api.rigs.start.mutate({ rigs: ["moved"] })).toMatchObject([{ ok: true }]);
  await joinLab(joinToken);
  await lab.untilOnline("moved", false);
  expect(bystander.nats.info!.client_id).toBe(connectionId);
  await expect(
    connect({ servers: lab.brokerUrls, user: "moved", pass: old.credential.secret }),
  ).rejects.toThrow();
});

test("a rig cannot pose as another in its own events, or over HTTP", async () => {
  const [poser] = await Promise.all([lab.addLightRig("poser"), lab.addLightRig("victim")]);
  await tell(poser, "victim", "forged");
  await expect.poll(() => rigNamed("poser")).toMatchObject({ droppedMessages: 1 });
  expect(JSON.stringify(await lab.api.rigs.events.query({ rig: "victim" }))).not.toContain("forged");
  expect((await askTheWay({ ...poser.credential, rig: "victim" })).status).toBe(401);
});

test("a revoked rig is cut off and kept out, with its unused token, and no other is touched", async () => {
  const [lost, bystander] = await Promise.all([lab.addLightRig("lost"), lab.addLightRig("untouched")]);
  const connectionId = bystander.nats.info!.client_id;
  const unused = await lab.api.rigs.add.mutate({ name: "lost", replace: true });
  await expect(lab.api.rigs.remove.mutate({ rig: "lost" })).rejects.toMatchObject(refusal("rig-joined"));

  expect(await lab.cli("rigs", "revoke", "lost")).toMatchObject({ code: 0 });
  await lab.untilOnline("lost", false);
  const { secret } = lost.credential;
  await expect(connect({ servers: lab.brokerUrls, user: "lost", pass: secret })).rejects.toThrow(
    /authorization/i,
  );
  expect((await askTheWay(lost.credential)).status).toBe(401);
  await expect(joinLab(unused.joinToken)).rejects.toThrow("wrong, used or expired");
  expect(bystander.nats.info!.client_id).toBe(connectionId);

  expect(await lab.cli("rigs", "remove", "lost")).toMatchObject({ code: 0 });
  expect(await rigNamed("lost")).toBeUndefined();
});

test("events from before a rename count, until another rig takes the old name", async () => {
  const { secret } = await joinLab((await lab.api.rigs.add.mutate({ name: "away" })).joinToken);
  await expect(lab.api.rigs.rename.mutate({ rig: "away", to: "x" })).rejects.toMatchObject(
    refusal("rig-offline"),
  );
  const old = await lab.addLightRig("before");
  await expect(lab.api.rigs.rename.mutate({ rig: "before", to: "away" })).rejects.toMatchObject(
    refusal("rig-exists"),
  );
  await lab.api.rigs.rename.mutate({ rig: "before", to: "after" });
  expect((await askTheWay({ rig: "before", secret })).status).toBe(401);

  const credential = { ...old.credential, ...(await (await askTheWay(old.credential)).json()) };
  const renamed = { credential, nats: await connectAsRig(credential) };
  onTestFinished(() => renamed.nats.close());
  await tell(renamed, "before", "late");
  await tell(renamed, "after", "new");
  await expect.poll(() => lab.api.rigs.events.query({ rig: "after" })).toHaveLength(1);
  await lab.api.rigs.add.mutate({ name: "before" });
  await tell(renamed, "before", "forged");
  await expect.poll(() => rigNamed("after")).toMatchObject({ droppedMessages: 1 });
  expect((await lab.api.rigs.events.query({ rig: "before" }))[0].message).toBe("late");
});

test("an agent follows a rename with its schedule, preset and files, and keeps the name through a restart", async () => {
  const agent = await lab.addRig("bench", { channels: 16, signal: "counter" });
  const { api } = lab;
  const at = new Date(Date.now() + 86_400_000).toISOString();
  expect(await lab.cli("schedule", "add", "bench", "--at", at, "--duration", "1m")).toMatchObject({
    code: 0,
  });
  await api.presets.save.mutate({ name: "Spikes", patch: { sampling: { upperHz: 2000 } } });
  const { revision } = await api.rigs.detail.query({ rig: "bench" });
  await api.presets.applyTo.mutate({ name: "Spikes", rigs: [{ rig: "bench", revision }] });
  const { sessionId } = await api.rig.start.mutate({ rig: "bench" });
  await expect.poll(async () => (await rigNamed("bench")).state).toBe("recording");
  await expect(api.rigs.rename.mutate({ rig: "bench", to: "cave" })).rejects.toMatchObject(refusal("busy"));
  await api.rig.stop.mutate({ rig: "bench" });
  await expect.poll(async () => (await rigNamed("bench")).state).not.toBe("recording");

  expect(await lab.cli("rigs", "rename", "bench", "cave")).toMatchObject({ code: 0 });
  await lab.untilOnline("cave");
  expect(await rigNamed("bench")).toBeUndefined();
  expect((await rigNamed("cave")).preset).toEqual({ name: "Spikes", drifted: false });
  expect(JSON.parse((await lab.cli("schedule", "list", "--json")).stdout)).toMatchObject([
    { rigs: ["cave"] },
  ]);
  const file = await call(`/api/sessions/${sessionId}/files/session.json`, { headers: bearer(lab.token) });
  expect(await file.json()).toMatchObject({ rig: "bench", status: "complete" });
  const next = await api.rig.start.mutate({ rig: "cave" });
  expect(await api.sessions.get.query({ id: next.sessionId })).toMatchObject({ rig: "cave" });

  await agent.stop();
  expect(await agent.process.start()).toMatchObject({ rig: "cave" });
});

test("a rig's plan that the broker sends to another's key is not followed, and is replaced", async () => {
  const [sender, hearer] = await Promise.all([
    lab.addLightRig("sender"),
    lab.addRig("hearer", { channels: 16 }),
  ]);
  const at = new Date(Date.now() + 86_400_000).toISOString();
  await lab.api.schedules.save.mutate({ rigs: ["hearer"], at, durationSeconds: 60 });
  await expect
    .poll(async () => (await lab.api.schedules.list.query()).find(({ rigs }) => rigs.includes("hearer")))
    .toMatchObject({ unconfirmedRigs: [] });
  const planWrittenMs = () => statSync(join(hearer.dataFolder, "plan.json")).mtimeMs;
  const writtenMs = planWrittenMs();

  const nats = await connectAsRig(JSON.parse(readFileSync(join(hearer.dataFolder, "identity.json"), "utf8")));
  onTestFinished(() => nats.close());
  const plans = await new Kvm(nats).open(PLANS_BUCKET, { allow_direct: true });
  const before = await plans.get("hearer");
  sender.nats.publish("$JS.API.DIRECT.GET.KV_plans.$KV.plans.sender", "", { reply: "$KV.plans.hearer" });
  await expect.poll(async () => (await plans.get("hearer")).revision).toBeGreaterThan(before.revision);
  await expect.poll(async () => (await plans.get("hearer")).string()).toBe(before.string());
  expect(planWrittenMs()).toBe(writtenMs);
});
