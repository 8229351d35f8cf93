import { statSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { record, testHeader } from "../packages/formats/src/testing/fixtures.ts";
import { rigdeck } from "./support/rigdeck.ts";
import { scratchFolder } from "./support/scratch.ts";

test("inspect joins a folder's pieces, and reads one file alone", async () => {
  const header = testHeader({ channels: { "A-000": { customName: "CA1\x1b[2J" } } });
  const { folder, path } = record([[-60, 12_000]], { header, minutesPerFile: 0.1 });
  const joined = JSON.parse((await rigdeck(["inspect", folder, "--json"])).stdout);
  expect(joined).toMatchObject({
    layout: "traditional",
    version: "1.5",
    sampleRate: 1000,
    samples: 12_000,
    firstTimestamp: -60,
    warnings: [],
  });
  expect(joined.amplifierChannels[0]).toMatchObject({ name: "A-000", customName: "CA1\x1b[2J" });
  const { code, stdout, stderr } = await rigdeck(["inspect", path]);
  expect([code, stderr]).toEqual([0, expect.stringContaining("1 neighbour")]);
  expect(stdout).toMatch(/6 s, 6,000 samples.*A-000 to A-015/s);
  expect(stdout).not.toContain("\x1b");
});

test("inspect lists several recordings and takes a choice", async () => {
  const { folder } = record([[0, 60]]);
  record([[0, 120]], { folder, baseName: "zebrafish" });
  expect(await rigdeck(["inspect", folder, "--json"])).toMatchObject({
    code: 2,
    stdout: "",
    stderr: expect.stringContaining("2. zebrafish"),
  });
  expect(JSON.parse((await rigdeck(["inspect", folder, "--recording", "2", "--json"])).stdout).samples).toBe(
    120,
  );
  expect(JSON.parse((await rigdeck(["inspect", folder, "--all", "--json"])).stdout)).toHaveLength(2);
});

test("a file that is not Intan's gets one sentence", async () => {
  const path = join(scratchFolder(), "page.rhd");
  writeFileSync(path, "404: Not Found");
  const stderr = expect.stringMatching(/^rigdeck: .*page.rhd is not an Intan file; .*\.\n$/);
  expect(await rigdeck(["inspect", path])).toEqual({ code: 1, stdout: "", stderr });
});

test("a cut file fails verify, and its repaired copy passes", async () => {
  const { path } = record([[0, 600]]);
  truncateSync(path, statSync(path).size - 10);
  const out = join(scratchFolder(), "repaired");
  expect(await rigdeck(["verify", path])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("cut short"),
  });
  expect(await rigdeck(["repair", path, "--out", out])).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/540 samples.*Left out:/s),
  });
  expect(await rigdeck(["verify", out])).toMatchObject({
    code: 0,
    stdout: expect.stringContaining("checksums are right"),
  });
});

test("an empty path, as an unset variable leaves it, does not mean the current folder", async () => {
  const refused = { code: 2, stdout: "", stderr: expect.stringContaining("is empty") };
  expect(await rigdeck(["verify", ""])).toMatchObject(refused);
  expect(await rigdeck(["repair", record([[0, 60]]).path, "--out", ""])).toMatchObject(refused);
});
