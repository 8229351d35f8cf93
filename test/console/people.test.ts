import { once } from "node:events";
import { decodeJoinToken, encodeJoinToken } from "@rigdeck/protocol";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { type Lab, startLab } from "../support/lab.ts";
import { startLightRig } from "../support/light-rig.ts";
import { bearer, cookieIn, requestsTo } from "../support/requests.ts";

const PUBLIC_URL = "https://127.0.0.1";
const PASSWORD = "correct horse battery";

// As behind a proxy, so that each test can come from addresses of its own. Nothing is sent to the public URL.
let lab: Lab;
beforeAll(async () => {
  lab = await startLab(["--behind-proxy", "--public-url", PUBLIC_URL]);
});
afterAll(() => lab.close());

const { call, post, openSocket, signIn } = requestsTo(() => lab);
const from = (host: number) => ({ "x-forwarded-for": `192.0.2.${host}` });
const tokenIn = ({ url }) => new URL(url).hash.slice(1);
const statusOfMe = async (headers) => (await call("/api/trpc/me", { headers })).status;
const auditOf = async (query: string) => (await lab.api.audit.list.query({ query })).entries.reverse();

async function addPerson(name: string, role = "operator") {
  const email = `${name}@example.org`;
  const token = tokenIn(await lab.api.people.invite.mutate({ name, email, role }));
  return { email, cookie: cookieIn(await post("/api/password", { token, password: PASSWORD })) };
}

/** It joins by the console's own address, as there is no proxy. */
async function addRig(name: string) {
  const invitation = decodeJoinToken((await lab.api.rigs.add.mutate({ name })).joinToken);
  const rig = await startLightRig(encodeJoinToken({ ...invitation, consoleUrl: lab.url }));
  onTestFinished(() => rig.close());
  await lab.untilOnline(name);
}

/** Opens all that can outlast a check. Gives the function that waits for their end. */
async function openStreams(headers) {
  const sockets = await Promise.all(["/api/trpc", "/api/live"].map((path) => openSocket(path, headers)));
  const stream = await call("/api/trpc/rigs.watch", { headers });
  const ends = [...sockets.map((socket) => once(socket, "close")), stream.text().catch((error) => error)];
  return async () => expect((await Promise.all(ends)).at(-1)).toBeInstanceOf(Error);
}

test("an invitation sets a password once, and gives a cookie that only the console's own site gets", async () => {
  const link = await lab.api.people.invite.mutate({ name: "Ana", email: "Ana@Example.org ", role: "viewer" });
  expect(link.url).toMatch(`${PUBLIC_URL}/welcome#`);
  const token = tokenIn(link);
  const short = await post("/api/password", { token, password: "short" });
  expect((await short.json()).message).toBe("password: must have at least 12 characters.");

  const response = await post(
    "/api/password",
    { token, password: PASSWORD, role: "admin" },
    { origin: PUBLIC_URL },
  );
  expect(response.headers.get("set-cookie")).toMatch(
    /^__Host-rigdeck_.*; Path=\/; HttpOnly; Secure; SameSite=Lax$/,
  );
  const me = await (await call("/api/trpc/me", { headers: { cookie: cookieIn(response) } })).json();
  expect(me.result.data).toEqual({ name: "Ana", email: "ana@example.org", role: "viewer" });
  expect((await post("/api/password", { token, password: PASSWORD })).status).toBe(401);
  const fields = { email: "ana@example.org", password: PASSWORD };
  expect((await post("/api/sign-in", fields, { origin: "https://other.example.org" })).status).toBe(403);
});

test("a reset and a change of password each sign the other browsers out", async () => {
  const { email, cookie: first } = await addPerson("ben");
  const token = tokenIn(await lab.api.people.resetPassword.mutate({ email }));
  const ended = await openStreams({ cookie: first });
  const second = cookieIn(await post("/api/password", { token, password: "the second password" }));
  await ended();
  expect((await post("/api/sign-in", { email, password: PASSWORD })).status).toBe(401);

  const change = (currentPassword: string) =>
    post("/api/password", { currentPassword, password: "the third password" }, { cookie: second }, "PUT");
  expect((await (await change(PASSWORD)).json()).code).toBe("wrong-password");
  const third = cookieIn(await change("the second password"));
  expect(await Promise.all([first, second, third].map((cookie) => statusOfMe({ cookie })))).toEqual([
    401, 401, 200,
  ]);
});

test("sockets and streams end with a change of role, a sign-out, a removal and a revocation", async () => {
  const { email, cookie } = await addPerson("cleo");
  const bystander = await openSocket("/api/live", bearer(lab.token));
  let ended = await openStreams({ cookie });
  await lab.api.people.change.mutate({ email, role: "viewer" });
  await ended();
  expect((await post("/api/trpc/rigs.stop", { rigs: ["rig-1"] }, { cookie })).status).toBe(403);

  ended = await openStreams({ cookie });
  await post("/api/sign-out", "", { cookie });
  await ended();

  const again = { cookie: await signIn({ email, password: PASSWORD }) };
  ended = await openStreams(again);
  await lab.api.people.remove.mutate({ email });
  await ended();

  const { token } = await lab.api.tokens.create.mutate({ name: "script", role: "viewer" });
  const browser = { cookie: await signIn({ token }) };
  ended = await openStreams(bearer(token));
  await lab.api.tokens.revoke.mutate({ id: (await lab.api.tokens.list.query())[0].id });
  await ended();
  expect(await Promise.all([again, bearer(token), browser].map(statusOfMe))).toEqual([401, 401, 401]);
  expect(bystander.readyState).toBe(bystander.OPEN);
  expect(await auditOf("tokens.revoke")).toMatchObject([
    { name: "admin", detail: expect.stringMatching(/^name: script; id: /) },
  ]);
});

test("an account takes ten wrong passwords, from any addresses at once, and a reset still lets its owner in", async () => {
  const { email } = await addPerson("dana");
  const guess = (password: string, host: number) => post("/api/sign-in", { email, password }, from(host));
  const answers = await Promise.all(Array.from({ length: 14 }, (_, host) => guess("not the password", host)));
  expect(answers.map(({ status }) => status).sort()).toEqual([...Array(10).fill(401), ...Array(4).fill(429)]);
  const right = await guess(PASSWORD, 99);
  expect([right.status, Number(right.headers.get("retry-after")) > 0]).toEqual([429, true]);
  expect(await auditOf(`signIn ${email} wrong 192.0.2.`)).toHaveLength(10);
  const token = tokenIn(await lab.api.people.resetPassword.mutate({ email }));
  expect((await post("/api/password", { token, password: PASSWORD })).status).toBe(200);
});

test("an address that keeps failing is held back, and no other is", async () => {
  const statuses = [];
  while (statuses.length < 40)
    statuses.push((await post("/api/sign-in", { token: "wrong" }, from(200))).status);
  expect([statuses[29], statuses[39]]).toEqual([401, 429]);
  expect((await post("/api/sign-in", { token: lab.token }, from(201))).status).toBe(200);
});

test("the audit log tells who did what, and on which rigs it failed", async () => {
  const [{ cookie }] = await Promise.all([addPerson("eli"), addRig("rig-1")]);
  await post(
    "/api/trpc/rigs.start",
    { rigs: ["rig-1", "rig-9"], subject: "mouse-12" },
    { cookie, ...from(50) },
  );
  expect(await auditOf("eli mouse-12")).toMatchObject([
    {
      name: "eli",
      email: "eli@example.org",
      address: "192.0.2.50",
      action: "rigs.start",
      detail: "rigs: rig-1, rig-9; subject: mouse-12",
      refusal: expect.stringMatching(/^Not on rig-9: There is no rig/),
    },
  ]);
});

test("one token's sockets, views, subscriptions and calls are limited, and another's are not touched", async () => {
  await addRig("watched");
  const headers = bearer((await lab.api.tokens.create.mutate({ name: "greedy", role: "viewer" })).token);
  /** Sends the messages, and gives the first answer that has this text. */
  async function answerWith(text: string, socket, count: number, messageOf: (id: number) => object) {
    const answer = new Promise((resolve) =>
      socket.on("message", (data) => data.includes(text) && resolve(`${data}`)),
    );
    for (let id = 1; id <= count; id++) socket.send(JSON.stringify(messageOf(id)));
    return answer;
  }
  const calling = (method: string, path: string) => (id: number) => ({ id, method, params: { path } });

  const api = await openSocket("/api/trpc", headers);
  const live = await Promise.all(Array.from({ length: 127 }, () => openSocket("/api/live", headers)));
  expect(await openSocket("/api/live", headers)).toBe(429);
  const view = { kind: "samples", channels: ["A-000"] };
  const watching = live
    .slice(0, 5)
    .map((socket) =>
      answerWith("too-many", socket, 205, (id) => ({ type: "watch", id, rig: "watched", view })),
    );
  expect(await Promise.race(watching)).toMatch("1024 views at most");
  for (const socket of live) socket.terminate();

  expect(await answerWith("too-many", api, 513, calling("subscription", "rigs.watch"))).toMatch(
    "512 subscriptions",
  );
  api.terminate();
  const batch = `/api/trpc/${Array(200).fill("me")}?batch=1&input={}`;
  const answers = await Promise.all(
    Array.from({ length: 25 }, async () => (await call(batch, { headers })).text()),
  );
  expect(answers.join()).toMatch("Too many requests came with this credential");
  expect(await statusOfMe(bearer(lab.token))).toBe(200);
});

test("no secret reaches the console's log or the audit log", async () => {
  const { entries } = await lab.api.audit.list.query({ limit: 1000 });
  const logged = lab.console.stderr + JSON.stringify(entries);
  expect(logged).toContain("setPassword");
  expect(logged).not.toMatch(
    /(rdk|link|rig|join|broker)_[0-9a-f]{48}|rigdeck1_|correct horse|the \w+ password|not the/,
  );
});
