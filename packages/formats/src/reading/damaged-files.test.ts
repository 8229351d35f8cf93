import {
  appendFileSync,
  mkdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  symlinkSync,
  truncateSync,
  writeFileSync,
} from "node:fs";
import { basename, join } from "node:path";
import { expect, test } from "vitest";
import { scratchFolder } from "../../../../test/support/scratch.ts";
import { findRecordings, openRecording, parseHeader, serialiseHeader } from "../index.ts";
import { enable, expectedAmplifier, record, sameValues, testHeader } from "../testing/fixtures.ts";

const codes = (recording) => recording.warnings.map(({ code }) => code);
const blockBytes = (path: string, blocks: number) =>
  (statSync(path).size - parseHeader(readFileSync(path)).headerBytes) / blocks;

test("a file that ends partway through a block gives every whole block and counts the spare bytes", async () => {
  const { path } = record([[0, 600]]);
  truncateSync(path, statSync(path).size - blockBytes(path, 10) + 123);
  const recording = await openRecording(path);
  expect(recording).toMatchObject({ samples: 540, pieces: [{ spareBytes: 123 }] });
  expect(recording.warnings).toEqual([
    { code: "cut-short", message: expect.stringContaining("123 spare bytes") },
  ]);
  expect(sameValues((await recording.read()).values, expectedAmplifier(16, [0, 540]))).toBe(true);
});

test("an empty file, or one that ends inside its header, is listed as unreadable with the reason", async () => {
  const { folder, header } = record([[0, 60]]);
  writeFileSync(join(folder, "a.rhd"), "");
  writeFileSync(join(folder, "b.rhd"), serialiseHeader(header).subarray(0, 700));
  const { recordings, problems } = await findRecordings(folder);
  expect(recordings).toHaveLength(1);
  expect(problems).toMatchObject([
    { code: "empty-file", message: expect.stringContaining("a.rhd is empty") },
    { code: "cut-header", message: expect.stringContaining("b.rhd ends inside its header") },
  ]);
});

test("an error page or an LFS pointer named .rhd is not an Intan file, and a recording under another name is", async () => {
  const { folder, path } = record([[0, 60]]);
  writeFileSync(join(folder, "page.rhd"), "<html>Not found</html>");
  writeFileSync(join(folder, "pointer.rhd"), "version https://git-lfs.github.com/spec/v1\n");
  await expect(openRecording(join(folder, "page.rhd"))).rejects.toMatchObject({ code: "not-intan" });
  await expect(openRecording(join(folder, "pointer.rhd"))).rejects.toThrow("git lfs pull");
  renameSync(path, join(folder, "data.bin"));
  expect((await openRecording(join(folder, "data.bin"))).samples).toBe(60);
});

test("info.rhd alone is header-only, with its channels and settings", async () => {
  const folder = scratchFolder();
  writeFileSync(join(folder, "info.rhd"), serialiseHeader(testHeader()));
  const recording = await openRecording(folder);
  expect(recording).toMatchObject({
    layout: "header-only",
    samples: 0,
    firstTimestamp: null,
    header: { sampleRateHz: 1000 },
  });
  expect(recording.channels.amplifier).toHaveLength(16);
  expect(await recording.read()).toMatchObject({ rows: 0, channels: 16 });
});

test("a missing or renamed .dat is named, and the rest is read", async () => {
  const { path } = record([[0, 120]], { layout: "per-channel" });
  renameSync(join(path, "amp-A-000.dat"), join(path, "best-channel.dat"));
  truncateSync(join(path, "vdd-A-VDD1.dat"));
  const recording = await openRecording(path);
  expect(recording.warnings).toEqual([
    { code: "missing-file", message: expect.stringContaining("amp-A-000.dat, vdd-A-VDD1.dat (empty)") },
  ]);
  expect(recording.channels.amplifier[0].name).toBe("A-001");
  expect((await recording.read({ samples: 1 })).values).toEqual(expectedAmplifier(16, [0, 1]).slice(1));
});

test("without time.dat, timing is marked as assumed", async () => {
  const { path } = record([[6000, 120]], { layout: "per-signal" });
  rmSync(join(path, "time.dat"));
  const recording = await openRecording(path);
  expect(recording).toMatchObject({ samples: 120, firstTimestamp: 0 });
  expect(codes(recording)).toEqual(["timing-assumed"]);
});

test("a folder that lost its header is listed, and one whose header was renamed is read", async () => {
  const { folder, path } = record([[0, 120]], { layout: "per-signal" });
  renameSync(join(path, "info.rhd"), join(path, "rat.rhd"));
  expect(await openRecording(folder)).toMatchObject({ layout: "per-signal", samples: 120 });
  rmSync(join(path, "rat.rhd"));
  await expect(openRecording(folder)).rejects.toMatchObject({ code: "missing-header" });
});

test(".dat files of unequal length are each reported, and reading stops at the shortest", async () => {
  const { path } = record([[0, 180]], {
    layout: "per-signal",
    header: testHeader({ channels: enable("ADC-00") }),
  });
  truncateSync(join(path, "amplifier.dat"), 32 * 101 + 7);
  truncateSync(join(path, "analogin.dat"), 2 * 150);
  const recording = await openRecording(path);
  expect(recording.warnings[0].message).toMatch(
    /101 samples in amplifier.dat; 150 samples in analogin.dat; 180 samples in time.dat/,
  );
  expect((await recording.read({ samples: 500 })).values).toEqual(expectedAmplifier(16, [0, 101]));
  expect((await recording.read({ type: "supply" })).rows).toBe(2);
});

test("a file that is still growing gives its whole blocks so far, and more when opened again", async () => {
  const { path } = record([[0, 600]]);
  const bytes = readFileSync(path);
  writeFileSync(path, bytes.subarray(0, -3000));
  const early = await openRecording(path);
  appendFileSync(path, bytes.subarray(-3000));
  expect((await early.read()).rows).toBe(480);
  expect(await openRecording(path)).toMatchObject({ samples: 600, warnings: [] });
});

test("a file that shrinks after opening gives an error, not invented samples", async () => {
  const { path } = record([[0, 600]]);
  const recording = await openRecording(path);
  truncateSync(path, 9000);
  await expect(recording.read()).rejects.toMatchObject({ code: "file-changed" });
});

test("zeros left at the end by a power cut are not samples, nor is the block in which they begin", async () => {
  const { path } = record([[0, 6000]]);
  const bytes = readFileSync(path);
  writeFileSync(path, bytes.fill(0, bytes.length - 30 * blockBytes(path, 100) - 1000));
  const recording = await openRecording(path);
  expect(recording).toMatchObject({ samples: 69 * 60, gaps: [] });
  expect(codes(recording)).toEqual(["garbled"]);
});

test("a spoilt block in the middle of a large file shows as a gap to a thorough opening", async () => {
  const { path } = record([[0, 12_000]]);
  const bytes = readFileSync(path);
  const size = blockBytes(path, 200);
  writeFileSync(path, bytes.fill(0xab, bytes.length - 130 * size, bytes.length - 129 * size));
  const recording = await openRecording(path, { thorough: true });
  expect(recording.gaps).toEqual([{ start: 4200, firstMissingTimestamp: 4200, missingSamples: 60 }]);
  expect(sameValues((await recording.read()).values, expectedAmplifier(16, [0, 4200], [4260, 7740]))).toBe(
    true,
  );
});

test("settings and impedance files nearby are not taken for recordings, and do not overrule the header", async () => {
  const { folder, path } = record([[0, 60]], { layout: "per-signal" });
  writeFileSync(join(path, "settings.xml"), '<IntanRHX SampleRateHertz="30000"/>');
  writeFileSync(join(path, "settings.isf"), Buffer.from([0xcd, 0x12, 0xab, 0x45]));
  writeFileSync(join(path, "impedance.csv"), "Channel Number\nB-000\n");
  writeFileSync(join(path, "._info.rhd"), "a Mac was here");
  expect(await findRecordings(folder)).toMatchObject({
    problems: [],
    recordings: [{ header: { sampleRateHz: 1000 }, warnings: [] }],
  });
});

test.skipIf(process.platform === "win32")(
  "link loops and broken links never stop a search or double a recording",
  async () => {
    const root = scratchFolder();
    mkdirSync(join(root, "z"));
    const { path } = record([[0, 60]], { folder: join(root, "z") });
    symlinkSync(root, join(root, "z", "up"));
    symlinkSync(join(root, "z"), join(root, "a-shortcut"));
    symlinkSync(join(root, "loop.rhd"), join(root, "loop.rhd"));
    symlinkSync(join(root, "gone"), join(root, "broken.rhd"));
    const { recordings, problems } = await findRecordings(root);
    expect(recordings.map((recording) => recording.path)).toEqual([path]);
    expect(problems.map((problem) => basename(problem.path))).toEqual(["broken.rhd", "loop.rhd"]);
  },
);
