import { once } from "node:events";
import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { connect as connectTls } from "node:tls";
import { connect } from "@nats-io/transport-node";
import { decodeJoinToken, encodeJoinToken } from "@rigdeck/protocol";
import { afterAll, beforeAll, expect, test } from "vitest";
import { Authority } from "../../apps/console/src/server/tls/authority.ts";
import { LabProcess, temporaryFolder } from "../support/lab-process.ts";
import { rigdeck } from "../support/rigdeck.ts";
import { securedApi } from "../support/secured.ts";

const { folder, remove } = temporaryFolder();
const [data, rigData] = [join(folder, "lab"), join(folder, "rig")];
const server = new LabProcess(["console", "--data", data]);
const agent = new LabProcess(["agent", "--data", rigData, "--emulate", "16"]);
let ready: { url: string; fingerprint: string; brokerUrls: string[] };
let admin: Awaited<ReturnType<typeof securedApi>>;
let joinToken: string;

beforeAll(async () => {
  ready = await server.start(["--port", "0", "--tls"]);
  admin = await securedApi(ready.url, data);
  ({ joinToken } = await admin.api.rigs.add.mutate({ name: "rig-1" }));
});
afterAll(() => Promise.allSettled([agent, server].map((each) => each.stop())).then(remove));

const isOnline = async () => (await admin.api.rigs.list.query())[0].online;

test("a rig joins only the console that its token pins, and then speaks TLS to the broker", async () => {
  const foreign = encodeJoinToken({ ...decodeJoinToken(joinToken), fingerprint: "0".repeat(64) });
  await expect(agent.start(["--join", foreign])).rejects.toThrow("nothing was sent to it");

  await agent.start(["--join", joinToken]);
  await expect.poll(isOnline).toBe(true);
  const { rig: user, secret: pass } = JSON.parse(readFileSync(join(rigData, "identity.json"), "utf8"));
  await expect(connect({ servers: ready.brokerUrls, user, pass })).rejects.toThrow(/certificate/);
});

test("the command line trusts a fingerprint however it was copied, and says what is missing", async () => {
  const rigs = (env) => rigdeck(["rigs"], { RIGDECK_URL: ready.url, RIGDECK_TOKEN: admin.token, ...env });
  const [pinned, unpinned, plain] = await Promise.all([
    rigs({ RIGDECK_FINGERPRINT: ready.fingerprint.toUpperCase().replace(/..(?!$)/g, "$&:") }),
    rigs({}),
    rigs({ RIGDECK_URL: ready.url.replace("https", "http") }),
  ]);
  expect(pinned).toMatchObject({ code: 0, stdout: expect.stringContaining("rig-1") });
  expect(unpinned).toMatchObject({ code: 1, stderr: expect.stringContaining("set RIGDECK_FINGERPRINT") });
  expect(plain).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("begin RIGDECK_URL with https://"),
  });
});

test("the lab's own certificate and another broker port need no new join token", async () => {
  const institution = await Authority.open(join(folder, "institution"));
  const file = join(folder, "lab.pem");
  writeFileSync(file, await institution.forBrowsers(["127.0.0.1"]));
  expect((await server.stop()).code).toBe(0);
  const state = join(data, "console.json");
  writeFileSync(state, readFileSync(state, "utf8").replace(/"brokerPort": \d+/, '"brokerPort": null'));
  const { port } = new URL(ready.url);
  const { brokerUrls } = await server.start(["--port", port, "--tls-cert", file]);

  const ca = institution.certificate;
  const browser = connectTls({ host: "127.0.0.1", port: Number(port), ca });
  await once(browser, "secureConnect").finally(() => browser.destroy());
  await expect(connect({ servers: brokerUrls, tls: { ca, host: "127.0.0.1" } })).rejects.toThrow(
    /authorization/i,
  );
  await expect.poll(isOnline).toBe(true);
  expect(JSON.parse(readFileSync(join(rigData, "identity.json"), "utf8"))).toMatchObject({ brokerUrls });
});

test("both end cleanly, and leave JSON logs without a secret and keys that only their owner reads", async () => {
  expect([(await agent.stop()).code, (await server.stop()).code]).toEqual([0, 0]);
  const texts = [join(data, "logs/console.log"), join(rigData, "logs/agent.log")].map((path) =>
    readFileSync(path, "utf8"),
  );
  const [ofConsole, ofAgent] = texts.map((text) =>
    text
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line)),
  );
  expect(ofConsole).toContainEqual(expect.objectContaining({ level: "info", rig: "rig-1" }));
  expect(ofAgent).toContainEqual(expect.objectContaining({ level: "warning", event: "link-down" }));
  expect([ofConsole.at(-1).message, ofAgent.at(-1).message]).toEqual([
    "The console was shut down.",
    "The agent was shut down.",
  ]);
  expect(texts.join()).not.toMatch(/\[secret\]|PRIVATE KEY/);

  const files = readdirSync(data, { recursive: true }).filter((name) => /\.(pem|conf)$/.test(name));
  expect(files).toContain("tls/authority.pem");
  expect(files.filter((name) => statSync(join(data, name)).mode & 0o077)).toEqual([]);
});
