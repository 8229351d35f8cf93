import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { readImpedanceCsv, readSession } from "@rigdeck/formats";
import { EmulatedBoard, emulatedHeadstages } from "@rigdeck/smartbox";
import { expect, test } from "vitest";
import { checkCounter, rhdFilesIn } from "../support/counter.ts";
import { rigdeck, spawnRigdeck } from "../support/rigdeck.ts";
import { scratchFolder } from "../support/scratch.ts";

test("256 channels at 30 kS/s go through the usb transport and the fake device with nothing lost", async () => {
  const out = scratchFolder();
  const board = ["--emulate", "256", "--transport", "usb", "--signal", "counter"];
  const { code, stdout } = await rigdeck([
    "record",
    "--out",
    out,
    "--duration",
    "3s",
    "--rate",
    "30 kS/s",
    ...board,
    "--json",
  ]);

  const session = JSON.parse(stdout);
  expect([code, session.status, session.emulated, session.board.transport]).toEqual([
    0,
    "complete",
    true,
    "usb",
  ]);
  expect(await checkCounter(session.path)).toEqual({ samples: 90_000, channels: 256, gaps: 0, wrong: 0 });
  if (process.platform === "linux") {
    expect(execFileSync("sha256sum", ["-c", "SHA256SUMS"], { cwd: session.path, encoding: "utf8" })).toMatch(
      /\.rhd: OK/,
    );
  }
});

test("impedance recovers the emulated electrodes from 10 kΩ to 5 MΩ, within 5% and 5 degrees", async () => {
  const csv = join(scratchFolder(), "electrodes.csv");
  expect((await rigdeck(["impedance", "--emulate", "64", "--speed", "20", "--out", csv])).code).toBe(0);

  const { frequencyHz, channels } = readImpedanceCsv(readFileSync(csv));
  const truth = new EmulatedBoard({ headstages: emulatedHeadstages(64) }).electrodes;
  expect([frequencyHz, channels.length, truth[0].ohms, Math.round(truth[63].ohms)]).toEqual([
    1000, 64, 10_000, 5e6,
  ]);
  for (const [at, { ohms, degrees }] of truth.entries()) {
    expect(Math.abs(channels[at].magnitudeOhms / ohms - 1)).toBeLessThan(0.05);
    expect(Math.abs(channels[at].phaseDegrees - degrees)).toBeLessThan(5);
  }
  expect((await rigdeck(["impedance", "--emulate", "64", "--out", csv])).stderr).toMatch(/exists: .*--force/);
});

test("Ctrl-C closes the files and says that the session is not complete", async () => {
  const out = scratchFolder();
  const { child, ended } = spawnRigdeck(["record", "--out", out, "--duration", "1h", "--emulate", "16"]);
  await expect.poll(() => rhdFilesIn(out).length).toBe(1);
  child.kill("SIGINT");

  expect(await ended).toMatchObject({ code: 1, stderr: expect.stringContaining("Interrupted by") });
  expect((await readSession(join(out, readdirSync(out)[0]))).status).toBe("interrupted");
  expect((await rigdeck(["verify", out])).code).toBe(0);
});

test.each([
  [[], 1, /No board was found/],
  [["--emulate", "32", "--rate", "44.1k"], 2, /no rate of 44100 S\/s; choose from 1000/],
  [["--emulate", "33"], 2, /multiple of 16/],
  [["--emulate", "32", "--upper", "50k"], 2, /--upper: must be from 100 to 20000 Hz/],
  [["--emulate", "32", "--layout", "flat"], 2, /--layout cannot be "flat"; choose from traditional/],
  [["--emulate", "32", "--out", ""], 2, /--out is empty/],
  [["--emulate", "32", "--signal", "package.json"], 1, /not an Intan/],
  [["--signal", "counter"], 2, /add --emulate/],
  [["--emulate", "32", "--fault", "gremlins"], 2, /emulator cannot use/],
])("record %j is refused in one sentence, and writes nothing", async (flags, code, message) => {
  const out = join(scratchFolder(), "out");
  // No board has this serial number, so the test never opens one that is attached to a developer's computer.
  const board = flags.includes("--emulate") ? [] : ["--serial", "none"];
  const result = await rigdeck(["record", "--out", out, "--duration", "1s", ...board, ...flags]);
  expect(result).toMatchObject({ code, stdout: "", stderr: expect.stringMatching(message) });
  expect(result.stderr.trim().split("\n")).toHaveLength(1);
  expect(existsSync(out)).toBe(false);
});

test("a folder that cannot be written is refused before anything is recorded", async () => {
  const file = join(scratchFolder(), "file");
  writeFileSync(file, "");
  const result = await rigdeck(["record", "--out", join(file, "out"), "--duration", "1s", "--emulate", "16"]);
  expect(result).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/^rigdeck: Cannot write to .*part of that path is a file/),
  });
});

test("reads an emulator file as Windows saves it, warns of a cutoff out of reach, and inspect names the emulator", async () => {
  const [out, file] = [scratchFolder(), join(scratchFolder(), "board.json")];
  writeFileSync(file, '\uFEFF{"headstages": [{"line": "B1", "chip": "RHD2216"}]}\r\n', "utf16le");
  const flags = ["--emulator", file, "--rate", "1k", "--upper", "400", "--dsp", "900", "--subject", "rat-7"];
  expect(await rigdeck(["record", "--out", out, "--duration", "1.2s", ...flags])).toMatchObject({
    code: 0,
    stderr: expect.stringMatching(/DSP cutoff is 110.3 Hz, the nearest to 900 Hz/),
  });
  expect((await rigdeck(["inspect", out])).stdout).toMatch(
    /Session +complete.*Board +emulated.*Subject +rat-7.*B-000 to B-015/s,
  );
});

test("impedance refuses a folder as its CSV before it looks for a board", async () => {
  const result = await rigdeck(["impedance", "--serial", "none", "--out", scratchFolder(), "--force"]);
  expect(result).toMatchObject({ code: 1, stderr: expect.stringContaining("name a CSV file") });
});
