import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, test } from "vitest";
import { expectedAmplifier, record } from "../packages/formats/src/testing/fixtures.ts";
import { rigdeck, spawnRigdeck } from "./support/rigdeck.ts";
import { scratchFolder } from "./support/scratch.ts";

test("export takes flags as people type them, and prints one JSON value", async () => {
  const folder = scratchFolder();
  const [out, probe] = [join(folder, "out.dat"), join(folder, "probe.csv")];
  writeFileSync(probe, "Channel;X;Y\r\na-002;1,5;20\r\n");
  const flags = [
    "--channels",
    "a-002, 5",
    "--start",
    "0,1s",
    "--duration",
    "200 ms",
    "--lfp",
    "0.25k",
    "--probe",
    probe,
  ];
  const { code, stdout, stderr } = await rigdeck([
    "export",
    record([[0, 600]]).path,
    "--to",
    "RAW",
    "--out",
    out,
    "--json",
    ...flags,
  ]);
  expect([code, JSON.parse(stdout).files]).toEqual([0, [out, `${out}.json`]]);
  expect(stderr).toMatch(/^warning: The probe map has no site/);
  expect(JSON.parse(readFileSync(`${out}.json`, "utf8"))).toMatchObject({
    sampleRate: 250,
    stretches: [{ firstTimestamp: 100, samples: 50 }],
    channels: [{ name: "A-002", xMicrometres: 1.5 }, { name: "A-005" }],
  });
});

test("with several recordings, export lists them and takes --recording or --all", async () => {
  const { folder } = record([[-60, 120]]);
  record([[-120, 180]], { folder, startedAt: "2024-03-09T15:00:00" });
  const out = scratchFolder();
  const run = (...flags: string[]) => rigdeck(["export", folder, ...flags]);
  expect(await run("--to", "raw", "--out", join(out, "x"))).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("2. rat_240309_150000"),
  });
  await run("--to", "raw", "--out", join(out, "second"), "--recording", "2");
  expect(readFileSync(join(out, "second"))).toEqual(Buffer.from(expectedAmplifier(16, [-120, 180]).buffer));
  await run("--to", "nwb", "--out", join(out, "all"), "--all");
  expect(readdirSync(join(out, "all"))).toEqual(["rat_240309_143000.nwb", "rat_240309_150000.nwb"]);
});

test.each([
  [["--to", "wav"], 2, /choose from raw, nwb/],
  [["--to", "raw", "--upsample", "3"], 2, /--upsample cannot be "3"/],
  [["--to", "mat", "--out", "absent/"], 2, /absent\/ names a folder; name a file/],
  [["--to", "raw", "--probe", "absent.csv"], 1, /Cannot read the probe file/],
])("export %j fails in one line and writes nothing", async (flags, exitCode, message) => {
  const folder = scratchFolder();
  const { code, stderr } = await rigdeck([
    "export",
    record([[0, 60]]).path,
    "--out",
    join(folder, "out"),
    ...flags,
  ]);
  expect([code, stderr.trimEnd().split("\n"), readdirSync(folder)]).toEqual([
    exitCode,
    [expect.stringMatching(message)],
    [],
  ]);
});

const onWindows = process.platform === "win32";

test.skipIf(onWindows).each(["raw", "nwb", "mat", "traditional"])(
  "a disk that fills under %s leaves nothing",
  (format) => {
    const folder = scratchFolder();
    const command = [
      process.execPath,
      resolve(import.meta.dirname, "../bin/rigdeck.js"),
      "export",
      record([[0, 60_000]]).path,
    ];
    const limited = [
      "-c",
      'ulimit -f 500; exec "$@"',
      "sh",
      ...command,
      "--to",
      format,
      "--out",
      join(folder, "out"),
    ];
    const { status, stderr } = spawnSync("sh", limited, { encoding: "utf8" });
    expect([status, stderr, readdirSync(folder)]).toEqual([
      1,
      expect.stringMatching(/^rigdeck: Cannot write .*\n$/),
      [],
    ]);
  },
);

test.skipIf(onWindows)("Ctrl-C leaves nothing", async () => {
  const { path: source } = record([[0, 60]]);
  const folder = scratchFolder();
  // Holds the export at its first write until the signal has come, however fast this computer is.
  const hold = `import fs from "node:fs/promises"; import { syncBuiltinESMExports } from "node:module";
    const open = fs.open;
    fs.open = async (path, flags) => {
      const file = await open(path, flags);
      if (flags !== "wx") return file;
      const timer = setTimeout(() => {}, 60000);
      await new Promise((go) => { process.once("SIGINT", go); console.error("writing"); });
      clearTimeout(timer);
      return file;
    };
    syncBuiltinESMExports();`;
  const env = { NODE_OPTIONS: `--import=data:text/javascript,${encodeURIComponent(hold)}` };
  const { child, output, ended } = spawnRigdeck(
    ["export", source, "--to", "raw", "--out", join(folder, "out")],
    env,
  );
  await expect.poll(() => output.stderr).toContain("writing");
  expect(readdirSync(folder)).toHaveLength(1);
  child.kill("SIGINT");
  expect(await ended).toMatchObject({ code: 1, stderr: expect.stringContaining("cancelled") });
  expect(readdirSync(folder)).toEqual([]);
});
