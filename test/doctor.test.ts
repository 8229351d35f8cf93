import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { standInBitFile } from "@rigdeck/smartbox";
import { expect, test } from "vitest";
import { rigdeck } from "./support/rigdeck.ts";
import { scratchFolder } from "./support/scratch.ts";

const byName = (stdout: string) =>
  Object.fromEntries(JSON.parse(stdout).checks.map((check) => [check.name, check]));

test.each(["usb", "library"])(
  "checks 256 emulated channels by %s, and saves one file with a bounded trace",
  async (transport) => {
    const folder = scratchFolder();
    const report = join(folder, "doctor.json");
    writeFileSync(report, '{"kind": "rigdeck-doctor-report"}');
    const flags = [
      "--emulate",
      "256",
      "--signal",
      "counter",
      "--transport",
      transport,
      "--out",
      join(folder, "not yet"),
      "--report",
      report,
    ];
    const { code, stdout } = await rigdeck(["doctor", "--json", ...flags]);

    expect(byName(stdout)).toMatchObject({
      Node: { status: "ok" },
      "Direct USB": { status: "ok" },
      Board: { status: "ok", detail: expect.stringMatching(`^emulated board .* by ${transport}.*id 500`) },
      "Port D": { status: "ok", detail: expect.stringContaining("64 channels, RHD2164 at 3.30 V") },
      Continuity: { status: "ok" },
    });
    expect(code).toBe(0);
    const saved = JSON.parse(readFileSync(report, "utf8"));
    expect(saved).toMatchObject({ ...JSON.parse(stdout), ok: true, emulated: true });
    expect(saved.trace.length).toBeLessThanOrEqual(8001);
    expect(saved.trace).toContainEqual(expect.stringContaining("get 3e = 01f4"));
    expect(saved.trace.at(-1)).toContain("close");
    expect(readdirSync(folder)).toEqual(["doctor.json"]);
  },
);

test("names every problem at once, and never falls back on the emulator", async () => {
  const folder = scratchFolder();
  const bitFile = join(folder, "main.bit");
  writeFileSync(bitFile, standInBitFile().subarray(0, 1000));
  // The serial number keeps the test away from a real board on this computer.
  const flags = ["--transport", "usb", "--serial", "NONE", "--bit-file", bitFile, "--out", bitFile];
  const { code, stdout, stderr } = await rigdeck(["doctor", ...flags]);
  expect(stdout).toMatch(/^failed +Disk space .*it is a file/m);
  expect(stdout).toMatch(/^failed +Bit file .*is cut off after 1000/m);
  expect(stdout).toMatch(/^failed +Board +No board/m);
  expect([code, stderr]).toEqual([1, "rigdeck: 3 checks failed: Disk space, Bit file, Board.\n"]);
});

test("does not write its report over another file", async () => {
  const recording = join(scratchFolder(), "night.rhd");
  writeFileSync(recording, "samples");
  const { code, stdout, stderr } = await rigdeck(["doctor", "--emulate", "32", "--report", recording]);
  expect([code, stdout, readFileSync(recording, "utf8")]).toEqual([1, "", "samples"]);
  expect(stderr).toContain("is not an earlier report");
});

test("accepts firmware with another id on request", async () => {
  const emulator = join(scratchFolder(), "emulator.json");
  writeFileSync(emulator, '{"boardId": 501}');
  const flags = ["--emulator", emulator, "--board-id", "501", "--out", scratchFolder()];
  expect(byName((await rigdeck(["doctor", "--json", ...flags])).stdout).Board).toMatchObject({
    status: "ok",
  });
});

test.each(["--emulate 300", "--emulate 32 --speed 10"])("%s is wrong usage", async (flags) => {
  expect(await rigdeck(["doctor", ...flags.split(" ")])).toMatchObject({ code: 2, stdout: "" });
});
