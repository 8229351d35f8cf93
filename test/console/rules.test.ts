// Walks every procedure, route and socket that the console has, so a new one is tested without being named here.
import { once } from "node:events";
import { afterAll, beforeAll, expect, test } from "vitest";
import { appRouter } from "../../apps/console/src/server/api/router.ts";
import { ROUTES } from "../../apps/console/src/server/http/routes.ts";
import { SOCKETS } from "../../apps/console/src/server/http/serve.ts";
import { type Lab, startLab } from "../support/lab.ts";
import { joinLab } from "../support/light-rig.ts";
import { asRig, bearer, requestsTo } from "../support/requests.ts";

const ROLES = ["viewer", "operator", "admin"];

/** A route is open to strangers only by also being named here. */
const MAY_BE_OPEN = [
  "GET /api/sign-in",
  "POST /api/sign-in",
  "POST /api/sign-out",
  "POST /api/welcome",
  "POST /api/password",
  "POST /api/join",
  "GET /healthz",
];
/** An export is a download that takes a while. */
const VIEWERS_MAY_CHANGE = ["PUT /api/password", "exports.start", "exports.remove"];
const FOR_ADMINS = /^(people|tokens|audit)\.|^rigs\.(add|rename|revoke|remove|credentials)$/;

const procedures = Object.entries(appRouter._def.procedures).map(([path, { _def }]) => ({
  path,
  type: _def.type,
  rule: _def.meta?.role,
}));

let lab: Lab;
let senders: { name: string; headers: Record<string, string> }[];
const { call, post, openSocket } = requestsTo(() => lab);

beforeAll(async () => {
  lab = await startLab();
  const tokenOf = async (role) => (await lab.api.tokens.create.mutate({ name: role, role })).token;
  const rig = await joinLab((await lab.api.rigs.add.mutate({ name: "walker" })).joinToken);
  senders = [
    { name: "stranger", headers: {} },
    { name: "wrong token", headers: bearer("rdk_wrong") },
    { name: "wrong rig", headers: asRig({ ...rig, secret: "wrong" }) },
    { name: "rig", headers: asRig(rig) },
    ...(await Promise.all(ROLES.map(async (name) => ({ name, headers: bearer(await tokenOf(name)) })))),
  ];
});
afterAll(() => lab.close());

function verdictOf(rule: string, sender: string) {
  if (rule === "rig") return sender === "rig" ? "let in" : 401;
  if (!ROLES.includes(sender)) return 401;
  return ROLES.indexOf(sender) < ROLES.indexOf(rule) ? 403 : "let in";
}

const verdictIn = (status: number) => ([401, 403, 429, 500].includes(status) ? status : "let in");

test("everything has a rule, and nothing that changes the lab is open to viewers", () => {
  for (const { path, type, rule } of procedures) {
    const least = FOR_ADMINS.test(path)
      ? 2
      : type === "mutation" && !VIEWERS_MAY_CHANGE.includes(path)
        ? 1
        : 0;
    expect(ROLES.slice(least), path).toContain(rule);
  }
  for (const { method, path, rule } of ROUTES) {
    const name = `${method} ${path}`;
    const least = method === "GET" || VIEWERS_MAY_CHANGE.includes(name) ? 0 : 1;
    expect([...ROLES.slice(least), "rig", ...(MAY_BE_OPEN.includes(name) ? ["open"] : [])], name).toContain(
      rule,
    );
  }
});

test("every procedure keeps to its rule over HTTP", async () => {
  for (const { name, headers } of senders) {
    const walk = procedures.map(async ({ path, type, rule }) => {
      const response = await post(`/api/trpc/${path}`, {}, headers);
      await response.body?.cancel();
      // A subscription's stream has begun before its role is checked; the next test reads that verdict.
      if (type === "subscription" && ROLES.includes(name)) return;
      expect(verdictIn(response.status), `${path} as ${name}`).toBe(verdictOf(rule, name));
    });
    await Promise.all(walk);
  }
});

test("every procedure keeps to its rule over the socket", async () => {
  for (const { name, headers } of senders.filter(({ name }) => ROLES.includes(name))) {
    const socket = await openSocket("/api/trpc", headers);
    const statuses = new Map<number, number>();
    socket.on("message", (data) => {
      const { id, error } = JSON.parse(data);
      if (!statuses.has(id)) statuses.set(id, error?.data.httpStatus ?? 200);
    });
    for (const [id, { path, type }] of procedures.entries())
      socket.send(JSON.stringify({ id, method: type, params: { path, input: {} } }));
    while (statuses.size < procedures.length) await once(socket, "message");
    for (const [id, { path, rule }] of procedures.entries())
      expect(verdictIn(statuses.get(id)), `${path} as ${name}`).toBe(verdictOf(rule, name));
  }
});

test("every route keeps to its rule", async () => {
  for (const { method, path, rule } of ROUTES.filter(({ rule }) => rule !== "open")) {
    for (const { name, headers } of senders) {
      const response = await call(path.replace(/[:*]\w+/g, "x"), { method, headers });
      await response.body?.cancel();
      expect(verdictIn(response.status), `${method} ${path} as ${name}`).toBe(verdictOf(rule, name));
    }
  }
});

test("every socket keeps to its rule", async () => {
  for (const { path, rule } of SOCKETS) {
    for (const { name, headers } of senders) {
      const outcome = await openSocket(path, headers);
      expect(typeof outcome === "number" ? outcome : "let in", `${path} as ${name}`).toBe(
        verdictOf(rule, name),
      );
    }
  }
});

test("every mutation that a viewer tries is in the audit log, and no query is", async () => {
  const { token } = await lab.api.tokens.create.mutate({ name: "curious", role: "viewer" });
  for (const { path } of procedures.filter(({ type }) => type !== "subscription"))
    await post(`/api/trpc/${path}`, {}, bearer(token));
  const { entries } = await lab.api.audit.list.query({ query: "curious", limit: 1000 });
  expect(entries.map(({ action }) => action).reverse()).toEqual([
    "tokens.create",
    ...procedures.filter(({ type }) => type === "mutation").map(({ path }) => path),
  ]);
});
