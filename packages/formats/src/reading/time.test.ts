import {
  closeSync,
  copyFileSync,
  mkdirSync,
  openSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
  writeSync,
} from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { scratchFolder } from "../../../../test/support/scratch.ts";
import { chooseRecordings, findRecordings, openRecording, serialiseHeader } from "../index.ts";
import { faultyDisk } from "../testing/faulty-disk.ts";
import {
  collect,
  disable,
  enable,
  expectedAmplifier,
  mergedFile,
  record,
  sameValues,
  testHeader,
} from "../testing/fixtures.ts";
import { findRuns } from "./runs.ts";

/** Pieces of 6 s at 1000 S/s. */
const split = { minutesPerFile: 0.1 };

test("time that jumps forward is a gap with place and length, and later samples keep their true time", async () => {
  const recording = await openRecording(
    mergedFile([
      [0, 9000],
      [9120, 600],
      [20_000, 9000],
    ]),
  );
  expect(recording.gaps).toEqual([
    { start: 9000, firstMissingTimestamp: 9000, missingSamples: 120 },
    { start: 9600, firstMissingTimestamp: 9720, missingSamples: 10_280 },
  ]);
  expect(recording.warnings[0].message).toContain("120 samples (0.12 s)");
  expect([8999, 9000, 9601].map(recording.timestampAt)).toEqual([8999, 9120, 20_001]);
  expect((await recording.read({ start: 8998, samples: 4 })).values).toEqual(
    expectedAmplifier(16, [8998, 2], [9120, 2]),
  );
});

test("time that goes back, as in merged files, gives separate stretches", async () => {
  const recording = await openRecording(
    mergedFile([
      [0, 600],
      [0, 120],
    ]),
  );
  expect(recording).toMatchObject({
    stretches: [
      { start: 0, samples: 600, firstTimestamp: 0 },
      { start: 600, samples: 120, firstTimestamp: 0 },
    ],
    gaps: [],
    warnings: [{ code: "restart" }],
  });
});

test.for([7_089_325, -1260])(
  "a first timestamp of %d is kept, and the length is the sample count",
  async (first) => {
    expect(await openRecording(record([[first, 1800]]).path)).toMatchObject({
      firstTimestamp: first,
      samples: 1800,
      warnings: [],
    });
  },
);

test.for(["traditional", "per-signal"] as const)(
  "time that wraps at 2^31 and 2^32 rises on in the %s layout",
  async (layout) => {
    const { folder } = record(
      [
        [2 ** 31 - 7000, 12_000],
        [2 ** 32 - 7000, 12_000],
      ],
      { ...split, layout },
    );
    expect((await openRecording(folder)).stretches).toEqual([
      { start: 0, samples: 12_000, firstTimestamp: 2 ** 31 - 7000 },
      { start: 12_000, samples: 12_000, firstTimestamp: 2 ** 32 - 7000 },
    ]);
  },
);

// Windows would fill the hole with real zeros.
test.skipIf(process.platform === "win32")(
  "more than 2^31 samples and 4 GiB are measured and sought exactly",
  async () => {
    const header = testHeader({ chips: [], channels: enable("ADC-00") });
    const blocks = 40_000_000;
    const { path } = record([[0, 60]], { header });
    const last = record([[(blocks - 1) * 60, 60]], { header }).path;
    const file = openSync(path, "r+");
    writeSync(
      file,
      readFileSync(last).subarray(-360),
      0,
      360,
      serialiseHeader(header).length + (blocks - 1) * 360,
    );
    closeSync(file);
    const recording = await openRecording(path);
    expect(recording.stretches).toEqual([{ start: 0, samples: 2_400_000_000, firstTimestamp: 0 }]);
    const tail = await recording.read({ type: "adc", start: 2_400_000_000 - 60 });
    expect(tail.values).toEqual((await (await openRecording(last)).read({ type: "adc" })).values);
    await expect(recording.read({ type: "adc" })).rejects.toMatchObject({ code: "too-large" });
  },
);

test("thousands of pieces are one recording, and a short or empty last piece is normal", async () => {
  const header = testHeader({ chips: [], channels: enable("ADC-00") });
  const { folder } = record([[0, 2000 * 120 + 60]], { header, minutesPerFile: 0.002, disk: faultyDisk() });
  writeFileSync(join(folder, "rat_240309_143401.rhd"), serialiseHeader(header));
  const recording = await openRecording(folder);
  expect(recording).toMatchObject({ samples: 240_060, warnings: [] });
  expect(recording.pieces).toHaveLength(2002);
  expect(
    (await recording.read({ type: "adc" })).values.every((value, t) => value === ((3 * t + 16_005) & 0xffff)),
  ).toBe(true);
});

test("a missing piece shows as a gap, and recordings that share a base name stay separate", async () => {
  const { folder, paths } = record([[0, 24_000]], split);
  const later = record([[0, 30_000]], { ...split, folder, startedAt: "2024-03-09T14:31:00" });
  rmSync(paths[2]);
  rmSync(later.paths[1]);
  const { recordings } = await findRecordings(folder);
  expect(recordings.map(({ pieces }) => pieces.map(({ path }) => path))).toEqual([
    paths.toSpliced(2, 1),
    later.paths.toSpliced(1, 1),
  ]);
  expect(recordings[0].gaps).toEqual([
    { start: 12_000, firstMissingTimestamp: 12_000, missingSamples: 6000 },
  ]);
});

test("pieces with other settings or another base name do not join, though their time runs on", async () => {
  const { folder } = record([[0, 600]]);
  record([[600, 600]], { folder, header: testHeader({ channels: disable("A-003") }) });
  record([[600, 600]], { folder, baseName: "mouse" });
  expect((await findRecordings(folder)).recordings).toHaveLength(3);
});

test("names that cross midnight and a clock change leave pieces in order of their timestamps", async () => {
  const { folder, paths } = record([[0, 24_000]], { ...split, startedAt: "2024-10-26T23:59:50" });
  expect(paths[2]).toMatch(/rat_241027_000002.rhd$/);
  renameSync(paths[2], join(folder, "rat_241026_230002.rhd"));
  renameSync(paths[3], join(folder, "rat_241026_230008.rhd"));
  const recording = await openRecording(folder);
  expect(recording).toMatchObject({ warnings: [], startTime: { local: "2024-10-26T23:59:50" } });
  expect(sameValues((await recording.read()).values, expectedAmplifier(16, [0, 24_000]))).toBe(true);
});

test("the start time comes from the name alone, and is the same in every zone", async () => {
  // In New York, this clock reading never happened.
  const { folder, path } = record([[0, 60]], { startedAt: "2024-03-10T02:30:00" });
  for (const zone of ["America/New_York", "Asia/Tokyo"]) {
    vi.stubEnv("TZ", zone);
    expect((await openRecording(path)).startTime).toEqual({
      local: "2024-03-10T02:30:00",
      source: "file-name",
    });
  }
  vi.unstubAllEnvs();
  expect((await openRecording(record([[0, 60]], { layout: "per-signal" }).path)).startTime.source).toBe(
    "folder-name",
  );
  for (const name of ["renamed.rhd", "rat_241399_250000.rhd"]) {
    copyFileSync(path, join(folder, name));
    expect((await openRecording(join(folder, name))).startTime).toBeNull();
  }
});

test("renamed pieces still join where their time runs on", async () => {
  const { folder, paths } = record([[0, 18_000]], split);
  for (const [index, name] of ["c", "a", "b"].entries())
    renameSync(paths[index], join(folder, `${name}.rhd`));
  expect(await openRecording(folder)).toMatchObject({
    samples: 18_000,
    gaps: [],
    path: join(folder, "c.rhd"),
  });
});

test("a digital pulse that spans two pieces is one pulse of its full length", async () => {
  const header = testHeader({ channels: enable("DIN-02") });
  const { folder } = record([[0, 12_000]], {
    ...split,
    header,
    signal: (_type, _column, t) => (t >= 5990 && t < 6025 ? 4 : 0),
  });
  const recording = await openRecording(folder);
  const pulse = [
    { channel: "DIN-02", sample: 5990, timestamp: 5990, rising: true },
    { channel: "DIN-02", sample: 6025, timestamp: 6025, rising: false },
  ];
  expect(await collect(recording.edges())).toEqual(pulse);
  expect(await collect(recording.edges({ start: 5990, samples: 35 }))).toEqual([pulse[0]]);
});

test("several recordings are listed for a choice, and a single file only mentions its neighbours", async () => {
  const root = scratchFolder();
  const folder = join(root, "day");
  mkdirSync(folder);
  const { paths } = record([[0, 12_000]], { ...split, folder });
  record([[0, 60]], { folder, startedAt: "2024-03-09T15:00:00" });
  await expect(chooseRecordings(root)).rejects.toMatchObject({
    code: "bad-value",
    message: expect.stringMatching(/\n {2}2\. day.rat_240309_150000/),
  });
  await expect(chooseRecordings(root, { recording: 3 })).rejects.toMatchObject({ code: "bad-value" });
  expect((await chooseRecordings(root, { recording: 2 })).recordings).toMatchObject([{ samples: 60 }]);
  expect((await chooseRecordings(root, { all: true })).recordings).toHaveLength(2);
  expect(await chooseRecordings(paths[0])).toMatchObject({
    recordings: [{ samples: 6000 }],
    notes: [expect.stringContaining("2 neighbours")],
  });
});

test("bisection finds every gap, reading little of a long file", async () => {
  const stretch = fc.record({
    samples: fc.integer({ min: 2, max: 50_000_000 }),
    gap: fc.integer({ min: 1, max: 1_000_000 }),
  });
  const property = fc.asyncProperty(
    fc.integer(),
    fc.array(stretch, { minLength: 1, maxLength: 6 }),
    async (first, stretches) => {
      let [samples, missing, timestampsRead] = [0, 0, 0];
      const runs = stretches.map((stretch) => {
        const run = { start: samples, samples: stretch.samples, timestamp: (first + samples + missing) | 0 };
        samples += stretch.samples;
        missing += stretch.gap;
        return run;
      });
      const read = async (start: number, count: number) => {
        timestampsRead += count;
        return new Int32Array(count).map((_, index) => {
          const run = runs.findLast((run) => run.start <= start + index);
          return run.timestamp + start + index - run.start;
        });
      };
      expect(await findRuns({ samples, samplesPerBlock: 60, bytesPerSample: 516, read })).toEqual(runs);
      expect(timestampsRead).toBeLessThan(600 * runs.length);
    },
  );
  await fc.assert(property, { seed: 2, numRuns: 100 });
});
