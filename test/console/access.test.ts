import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { connect } from "@nats-io/transport-node";
import { subjects } from "@rigdeck/protocol";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { type Lab, startLab } from "../support/lab.ts";
import { connectAsRig, joinLab } from "../support/light-rig.ts";
import { cookieIn, requestsTo } from "../support/requests.ts";

let lab: Lab;
beforeAll(async () => {
  lab = await startLab();
});
afterAll(() => lab.close());

const { call, post, openSocket, signIn } = requestsTo(() => lab);

test("without a credential, pages lead to the sign-in page", async () => {
  for (const path of ["/", "/sessions", "/sign-in/%2e%2e/index.html"]) {
    expect((await call(path)).headers.get("location"), path).toMatch(/^\/sign-in($|\?next=)/);
  }
  expect((await call("/rigs/rig-1")).headers.get("location")).toBe("/sign-in?next=%2Frigs%2Frig-1");
  expect((await call("/sign-in")).headers.get("location")).toBeNull();
  expect((await call("/sessions?rig=a&query=b")).headers.get("location")).toBe(
    "/sign-in?next=%2Fsessions%3Frig%3Da%26query%3Db",
  );
  expect((await call("/index.txt")).status).toBe(401);
});

test("the link signs a browser in with a cookie of its own, until it signs out", async () => {
  const response = await fetch(lab.signInUrl, { redirect: "manual" });
  expect(response.headers.get("location")).toBe("/");
  expect(response.headers.get("set-cookie")).toMatch(/HttpOnly; SameSite=Lax/);
  const headers = { cookie: cookieIn(response) };
  expect(headers.cookie).not.toContain(lab.token);
  const me = await (await call("/api/trpc/me", { headers })).json();
  expect(me.result.data).toEqual({ name: "admin", role: "admin" });

  await post("/api/sign-out", "", headers);
  expect((await call("/api/trpc/me", { headers })).status).toBe(401);
  expect(await lab.api.me.query()).toMatchObject({ role: "admin" });
});

test("the form takes a pasted token, and says what to do about a wrong one", async () => {
  expect(cookieIn(await post("/api/sign-in", JSON.stringify({ token: ` ${lab.token}\n` })))).toMatch(
    /^rigdeck_/,
  );
  const wrong = await post("/api/sign-in", '{"token": "wrong"}');
  expect([wrong.status, (await wrong.json()).message]).toEqual([
    401,
    expect.stringContaining("token create"),
  ]);
  expect((await post("/api/sign-in", "{")).status).toBe(400);
  expect((await post("/api/sign-in", " ".repeat(5000))).status).toBe(413);
  expect((await call("/api/sign-in?token=wrong")).headers.get("location")).toBe("/sign-in?link=expired");
});

test("a page of another site cannot use the cookie", async () => {
  const cookie = await signIn({ token: lab.token });
  const [own, foreign] = [lab.url, "http://127.0.0.1:1"].map((origin) => ({ cookie, origin }));
  expect((await post("/api/trpc/rigs.add", '{"name":"planted"}', foreign)).status).toBe(403);
  expect((await post("/api/sign-out", "", foreign)).status).toBe(403);
  expect(await openSocket("/api/live", foreign!)).toBe(403);
  expect(await openSocket("/api/live", own!)).toBeTypeOf("object");
  expect((await lab.api.rigs.list.query()).map(({ name }) => name)).not.toContain("planted");
});

test("a request past the limit is refused", async () => {
  const notes = "x".repeat(600_000);
  await expect(lab.api.rigs.start.mutate({ rigs: ["rig-1"], notes })).rejects.toMatchObject({
    data: { rigdeckCode: "too-large" },
  });
});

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

test.skipIf(process.platform === "win32")(
  "secrets are hashed, or in files that only their owner reads",
  () => {
    const catalogFiles = readdirSync(lab.dataFolder).filter((name) => name.startsWith("catalog"));
    for (const name of [...catalogFiles, "console.json", "broker/access.conf"]) {
      const path = join(lab.dataFolder, name);
      expect(statSync(path).mode & 0o077, name).toBe(0);
      expect(readFileSync(path).includes(lab.token), name).toBe(false);
    }
  },
);
