import { execFile } from "node:child_process";
import { resolve } from "node:path";
import { promisify } from "node:util";
import { openRecording } from "@rigdeck/formats";
import { afterAll, beforeAll, expect, test } from "vitest";
import { z } from "zod";
import { type Lab, startLab } from "../support/lab.ts";
import { bearer, requestsTo } from "../support/requests.ts";

let lab: Lab;
let description: { paths: Record<string, object> };
const { call } = requestsTo(() => lab);

beforeAll(async () => {
  lab = await startLab();
  await lab.addRig("rig-1");
  description = await (await call("/api/v1/openapi.json", { headers: bearer(lab.token) })).json();
});
afterAll(() => lab.close());

/** Every answer is held against the OpenAPI description. */
async function api(pattern: string, body?: unknown, token = lab.token) {
  const [method, address] = pattern.split(" ");
  const text = typeof body === "string" ? body : JSON.stringify(body);
  const response = await call(`/api/v1${address}`, { method, headers: bearer(token), body: text });
  const answer = await response.json();
  const path = Object.keys(description.paths).find((path) =>
    new RegExp(`^${path.replace(/\{\w+\}/, "[^/?]+")}(\\?|$)`).test(address),
  );
  const { responses } = description.paths[path][method.toLowerCase()];
  z.fromJSONSchema(
    (responses[response.status] ?? responses.default).content["application/json"].schema,
  ).parse(answer);
  return { status: response.status, answer };
}

async function example(command: string, ...args: string[]) {
  const options = {
    cwd: resolve(import.meta.dirname, "../../examples"),
    env: { ...process.env, ...lab.env },
  };
  return (await promisify(execFile)(command, args, options)).stdout.trim().split("\n");
}

test("the Python example records, and prints the samples that the file holds", async () => {
  const [summary, first] = await example("python3", "record.py", "rig-1");
  const [, path] = /^complete with 10020 samples in (.+)/.exec(summary)!;
  const { values } = await (await openRecording(path)).readPhysical({
    channels: [0],
    start: 5000,
    samples: 5,
  });
  expect(JSON.parse(/^A-000 (.+) µV$/.exec(first)![1])).toEqual(
    [...values].map((value) => expect.closeTo(value, 2)),
  );
});

test("the curl example records a session with a marker", async () => {
  const lines = (await example("sh", "record.sh", "rig-1")).map((line) => JSON.parse(line));
  const id = lines[0][0].output.sessionId;
  expect(lines.at(-1).sessions).toMatchObject([{ id, subject: "rat-7", emulated: true }]);
  const { answer } = await api(`GET /sessions/${id}`);
  expect(answer.events.filter(({ body }) => body.kind === "marker")).toMatchObject([
    { message: "lights off" },
  ]);
});

test("the TypeScript example reads a stream without holes", async () => {
  const lines = await example(process.execPath, "--import", "tsx", "live.mts", "rig-1", "A-003", "0.4");
  const frames = lines.map((line) => line.match(/-?[\d.]+/g)!.map(Number));
  expect(frames.length).toBeGreaterThan(0);
  for (const [index, [firstSample, rows, low, high]] of frames.entries()) {
    expect(low).toBeLessThanOrEqual(high);
    if (frames[index + 1]) expect(frames[index + 1][0]).toBe(firstSample + 10 * rows);
  }
});

test("an armed rig records when triggered", async () => {
  await api("POST /start", { rigs: ["rig-1"], armed: true });
  expect((await api("GET /rigs")).answer).toMatchObject([{ name: "rig-1", online: true }]);
  const { answer } = await api("POST /trigger", { rigs: ["rig-1"] });
  expect(answer).toMatchObject([{ ok: true, output: { outcome: "started" } }]);
  expect((await api("POST /stop", { rigs: ["rig-1"] })).status).toBe(200);
});

test("a schedule is added, listed and removed by its name", async () => {
  const at = new Date(Date.now() + 86_400_000).toISOString();
  const saved = await api("POST /schedules", { rigs: ["rig-1"], at, durationSeconds: 60, name: "dusk / 1" });
  expect((await api("GET /schedules")).answer).toMatchObject([
    { id: saved.answer.schedule.id, ended: false },
  ]);
  await api(`DELETE /schedules/${encodeURIComponent("dusk / 1")}`);
  expect((await api("GET /schedules")).answer).toEqual([]);
});

test("one rig's failure is an error status that still tells of the others", async () => {
  const { status, answer } = await api("POST /start", { rigs: ["rig-1", "rig-9"] });
  await api("POST /stop", { rigs: ["rig-1"] });
  expect([status, answer.code]).toEqual([409, "rigs-failed"]);
  expect(answer.results).toMatchObject([{ ok: true }, { ok: false, code: "unknown-rig" }]);
});

test.each([
  ["POST /start", { rigs: ["rig-1"], duration: 5 }, 400, /no field "duration": use .*durationSeconds/],
  ["POST /start?durationSeconds=5", { rigs: ["rig-1"] }, 400, /query has no field "durationSeconds"/],
  ["POST /start", "rigs=rig-1", 400, /must be JSON/],
  ["POST /start", ["rig-1"], 400, /JSON object/],
  ["POST /mark", { text: "x".repeat(600_000) }, 413, /512 KiB/],
  ["GET /sessions?limit=many", undefined, 400, /limit: must be a whole number/],
  [
    "GET /sessions/none/samples?channels=A-000,A-001&fromSeconds=0&toSeconds=1&filters={}",
    undefined,
    404,
    /no session/,
  ],
  ["GET /rigs/rig-9/settings", undefined, 404, /rig-9/],
])("%s is refused with the cause (%#)", async (pattern, body, status, message) => {
  expect(await api(pattern, body)).toMatchObject({
    status,
    answer: { message: expect.stringMatching(message) },
  });
});

test("a change and a refusal are each in the audit log once", async () => {
  for (const role of ["viewer", "operator"] as const) {
    const { token } = await lab.api.tokens.create.mutate({ name: `script ${role}`, role });
    const { revision } = (await api("GET /rigs/rig-1/settings", undefined, token)).answer;
    const change = { basedOnRevision: revision, patch: { sampling: { upperHz: 3000 } } };
    await api("PATCH /rigs/rig-1/settings", change, token);
  }
  const { entries } = await lab.api.audit.list.query({ limit: 4 });
  expect(entries.map(({ action }) => action)).toEqual([
    "rig.changeSettings",
    "tokens.create",
    "PATCH /api/v1/rigs/rig-1/settings",
    "tokens.create",
  ]);
});

test("a change with a misspelt field is in the audit log once, and a query not at all", async () => {
  const [last] = (await lab.api.audit.list.query({ limit: 1 })).entries;
  await api("POST /start", { rigs: ["rig-1"], duration: 60 });
  await api("GET /sessions?rigg=rig-1");
  expect((await lab.api.audit.list.query({ limit: 2 })).entries).toMatchObject([
    { action: "rigs.start", refusal: expect.stringContaining('no field "duration"') },
    last,
  ]);
});
