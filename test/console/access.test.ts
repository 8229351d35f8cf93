import { once } from "node:events";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { connect } from "@nats-io/transport-node";
import { subjects } from "@rigdeck/protocol";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { WebSocket } from "ws";
import { appRouter } from "../../apps/console/src/server/api/router.ts";
import { type Lab, startLab } from "../support/lab.ts";
import { connectAsRig, joinLab } from "../support/light-rig.ts";

let lab: Lab;
beforeAll(async () => {
  lab = await startLab();
});
afterAll(() => lab.close());

const call = (path: string, init: RequestInit = {}) => fetch(lab.url + path, { redirect: "manual", ...init });
const post = (path: string, body: string, headers = {}) =>
  call(path, { method: "POST", body, headers: { "content-type": "application/json", ...headers } });
const cookieIn = (response: Response) => response.headers.get("set-cookie")!.split(";")[0]!;
const signIn = async () => cookieIn(await fetch(lab.signInUrl, { redirect: "manual" }));

async function openSocket(path: string, headers: Record<string, string>) {
  const socket = new WebSocket(lab.url.replace("http", "ws") + path, { headers });
  const outcome = await once(socket, "open").then(
    () => "open",
    (error) => error.message.slice(-3),
  );
  socket.terminate();
  return outcome;
}

test("every procedure has a rule, and refuses a stranger and each role below it", async () => {
  const roles = ["viewer", "operator", "admin"];
  const tokens = await Promise.all([lab.createToken("viewer"), lab.createToken("operator"), lab.token]);
  for (const [path, procedure] of Object.entries(appRouter._def.procedures)) {
    const { meta, type } = (procedure as { _def: { meta: { role: string }; type: string } })._def;
    expect(roles.slice(type === "mutation" ? 1 : 0), path).toContain(meta.role);
    expect((await post(`/api/trpc/${path}`, "{}")).status, path).toBe(401);
    if (type === "subscription") continue;
    for (const [rank, token] of tokens.entries()) {
      const { status } = await post(`/api/trpc/${path}`, "{}", { authorization: `Bearer ${token}` });
      expect(status === 403, `${path} as ${roles[rank]}`).toBe(rank < roles.indexOf(meta.role));
      expect(status, path).toBeLessThan(500);
    }
  }
});

test("without a credential, pages lead to the sign-in page and sockets are refused", async () => {
  for (const path of ["/", "/sessions", "/index.txt", "/sign-in/%2e%2e/index.html"]) {
    expect((await call(path)).headers.get("location"), path).toMatch(/^\/sign-in($|\?next=)/);
  }
  expect((await call("/rigs/rig-1")).headers.get("location")).toBe("/sign-in?next=%2Frigs%2Frig-1");
  expect((await call("/sign-in")).headers.get("location")).toBeNull();
  for (const path of ["/api/trpc", "/api/live"]) {
    expect(await openSocket(path, {})).toBe("401");
    expect(await openSocket(path, { authorization: "Bearer wrong" })).toBe("401");
  }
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
  const cookie = await signIn();
  const [own, foreign] = [lab.url, "http://127.0.0.1:1"].map((origin) => ({ cookie, origin }));
  expect((await post("/api/trpc/rigs.add", '{"name":"planted"}', foreign)).status).toBe(403);
  expect((await post("/api/sign-out", "", foreign)).status).toBe(403);
  expect(await openSocket("/api/live", foreign!)).toBe("403");
  expect(await openSocket("/api/live", own!)).toBe("open");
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
