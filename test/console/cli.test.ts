import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { type Lab, startLab } from "../support/lab.ts";
import type { LightRig } from "../support/light-rig.ts";
import { rigdeck } from "../support/rigdeck.ts";

let lab: Lab;
let one: LightRig;
let two: LightRig;
beforeAll(async () => {
  lab = await startLab();
  [one, two] = await Promise.all([lab.addLightRig("rig-1"), lab.addLightRig("rig-2")]);
});
afterAll(() => lab.close());

async function output(...args: string[]) {
  const { code, stdout, stderr } = await lab.cli(...args);
  expect(code, stderr).toBe(0);
  return stdout;
}
const json = async (...args: string[]) => JSON.parse(await output(...args, "--json"));

test("a script adds a rig, records, marks, stops and finds the session", async () => {
  expect(await json("rigs", "add", "rig-10")).toMatchObject({
    joinToken: expect.stringMatching(/^rigdeck1_/),
  });
  await output("start", "rig-1", "--duration", "1,5h", "--subject", "mouse\u001b[2J-12");
  expect(await json("rigs")).toMatchObject([
    { name: "rig-1", online: true, state: "recording", emulated: true },
    { name: "rig-2", state: "previewing" },
    { name: "rig-10", online: false, state: "offline", emulated: false },
  ]);
  await output("mark", "rig-1", "drug given");

  const stopped = await lab.cli("stop", "rig-1", "rig-2");
  expect(stopped).toMatchObject({ code: 1, stderr: "rigdeck: rig-2 is not recording.\n" });
  expect(stopped.stdout).toContain("rig-1 has stopped: complete");
  const [sessions, table] = await Promise.all([json("sessions", "drug"), output("sessions")]);
  expect(sessions).toMatchObject([{ rig: "rig-1", status: "complete", plannedSeconds: 5400 }]);
  expect(Object.keys(sessions[0])).toEqual(expect.arrayContaining(["id", "startedAt", "samples", "path"]));
  expect(table).toContain("mouse [2J-12");
});

test("settings travel from one rig to another through .isf and JSON", async () => {
  const changed = await output(
    "settings",
    "set",
    "rig-1",
    "sampling.upperHz=5,5kHz",
    "channels.A-003.enabled=off",
  );
  expect(changed).toMatch(/sampling.upperHz +7500 → 5500/);
  const [isf, file] = [join(lab.folder, "rig 1.isf"), join(lab.folder, "rig 1.json")];
  await Promise.all([isf, file].map((path) => output("settings", "get", "rig-1", "--out", path)));

  const [dry] = await json("settings", "apply", isf, "rig-2", "--dry-run");
  expect(dry.output.differences).toContainEqual({ path: "sampling.upperHz", from: 7500, to: 5500 });
  expect(two.model.settings.sampling.upperHz).toBe(7500);
  await output("settings", "apply", file, "rig-2");
  expect(await json("settings", "compare", "rig-1", "rig-2")).toMatchObject({ rows: [] });
  expect(await output("settings", "get", "rig-2", "channels.a-003.enabled")).toBe("off\n");

  const late = await lab.cli("settings", "set", "rig-1", "sampling.upperHz=3k", "--revision", "0");
  expect([late.code, one.model.settings.sampling.upperHz]).toEqual([1, 5500]);
});

test("a preset made from one rig's parts reaches another", async () => {
  await lab.api.rig.changeSettings.mutate({
    rig: "rig-1",
    basedOnRevision: (await lab.api.rigs.detail.query({ rig: "rig-1" })).revision,
    patch: { saving: { splitMinutes: 10 }, notes: { 1: "only here" } },
  });
  await output("presets", "save", "night", "--from", "rig-1", "--parts", "saving", "sampling.rateHz=25k");
  expect(await output("presets", "apply", "night", "rig-2")).toContain("rig-2: 2 settings changed");
  expect(two.model.settings).toMatchObject({
    saving: { splitMinutes: 10 },
    sampling: { rateHz: 25_000 },
    notes: { 1: "" },
  });
  expect(await output("presets")).toMatch(/night +sampling, saving +rig-2/);
});

test("mistakes get one sentence, and exit 2 for wrong usage and 1 otherwise", async () => {
  const notes = join(lab.folder, "notes.txt");
  writeFileSync(notes, "keep me");
  const viewer = { ...lab.env, RIGDECK_TOKEN: await lab.createToken("viewer") };
  const mistakes = [
    [
      1,
      "token is wrong, revoked or expired",
      rigdeck(["rigs", "--json"], { ...lab.env, RIGDECK_TOKEN: "wrong" }),
    ],
    [2, "Set RIGDECK_URL", rigdeck(["rigs"], { ...lab.env, RIGDECK_URL: "" })],
    [
      1,
      "check RIGDECK_URL",
      rigdeck(["rigs"], { ...lab.env, RIGDECK_URL: new URL(lab.brokerUrls[0]!).host }),
    ],
    [1, "needs the operator role", rigdeck(["start", "rig-1"], viewer)],
    [1, "no rig named rig-9", lab.cli("start", "rig-9")],
    [2, "lower-case letters", lab.cli("rigs", "add", "Rig.*")],
    [2, "with a unit", lab.cli("start", "rig-1", "--duration", "90")],
    [1, "neither an .isf nor", lab.cli("settings", "apply", notes, "rig-1")],
    [1, "add --force", lab.cli("settings", "get", "rig-1", "--out", notes)],
  ] as const;
  for (const [code, advice, running] of mistakes) {
    const result = await running;
    expect(result, advice).toEqual({
      code,
      stdout: "",
      stderr: expect.stringMatching(/^rigdeck: [^\n]+\n$/),
    });
    expect(result.stderr).toContain(advice);
  }
  expect(readFileSync(notes, "utf8")).toBe("keep me");
});
