import { existsSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { DisplayFilters } from "@rigdeck/protocol";
import { expect, test } from "vitest";
import { scratchFolder } from "../../../../test/support/scratch.ts";
import { openRecording } from "../index.ts";
import { enable, mergedFile, record, testHeader } from "../testing/fixtures.ts";
import { Layout, PAGE_ROWS, TOP_LEVEL } from "./layout.ts";
import { newHeader, withCovered } from "./overview-header.ts";
import { holesIn } from "./ranges.ts";
import { SignalReader } from "./signal-reader.ts";

const RATE = 10_000;
const header = testHeader({ sampleRateHz: RATE, channels: enable("ADC-01", "DIN-00", "DIN-03") });
const CHANNELS = ["DIN-03", "A-007", "ADC-01", "A-000", "A-AUX2"];

/** Evenly spread from -1 to 1, and the same for the same numbers. */
function noise(column, timestamp) {
  let bits = Math.imul(timestamp + 1, 0x9e3779b1) ^ Math.imul(column + 1, 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 15), 0x2c1b3c6d);
  bits = Math.imul(bits ^ (bits >>> 12), 0x297a2d39);
  return (bits ^ (bits >>> 15)) / 2 ** 31;
}
const code = (microvolts) => 32768 + Math.round(microvolts / 0.195);
const wild = (type, column, timestamp) =>
  type === "digitalIn"
    ? timestamp % 5000 < 7
      ? 8
      : 1
    : Math.round(32768 + 20_000 * noise(column, timestamp) ** 9);

async function open(folder, paths, ownOverviews = "none") {
  const cache = scratchFolder();
  const reader = new SignalReader(cache);
  const copy = { sessionId: "s1", folder, ownOverviews };
  const outline = await reader.outlineRecording({ copy, paths });
  const pieces = paths.map((path, at) => ({ path, range: outline.pieces[at] }));
  const samples = outline.pieces.at(-1)[1];
  async function window(range, samplesPerBin, { direct = false, channels = CHANNELS, ...filters } = {}) {
    const parts = [{ recording: 0, range, pieces: direct ? pieces : null }];
    const request = { copy, channels, filters: DisplayFilters.parse(filters), samplesPerBin, parts };
    const [part] = (await reader.readWindow(request)).parts;
    return {
      ...part,
      values: [...new Int16Array(new Uint8Array(Buffer.from(part.values, "base64")).buffer)],
    };
  }
  return {
    ...{ cache, copy, outline, samples, window },
    fill: async (range = [0, samples]) =>
      (await reader.fillOverview({ copy, recording: 0, range, pieces })).covered[0],
    covered: async () => (await reader.overviewCoverage({ copy, recordings: [0] })).covered[0],
    judge: () => reader.judgeSignals({ copy, parts: [{ recording: 0, startSeconds: 0, samples }] }),
  };
}

function recorded(stretches, options = {}) {
  const { folder, paths } = record(stretches, { header, signal: wild, ...options });
  const headers = paths.map((path) => relative(folder, options.layout ? join(path, "info.rhd") : path));
  return open(folder, headers);
}

/** What a window of `CHANNELS` should hold, worked out sample by sample. */
function expected(stretches, { firstSample, samplesPerBin, bins }) {
  const zero = stretches[0][0];
  const signals = [
    (t) => (wild("digitalIn", 0, t) >> 3) & 1,
    (t) => wild("amplifier", 7, t) - 32768,
    (t) => wild("adc", 0, t) - 32768,
    (t) => wild("amplifier", 0, t) - 32768,
    (t) => wild("aux", 1, t - (t % 4)) - 32768,
  ];
  return signals.flatMap((signal) =>
    Array.from({ length: bins }, (_, bin) => {
      let [min, max] = [32767, -32768];
      for (let t = zero + firstSample + bin * samplesPerBin, end = t + samplesPerBin; t < end; t++) {
        if (!stretches.some(([first, samples]) => t >= first && t < first + samples)) continue;
        [min, max] = [Math.min(min, signal(t)), Math.max(max, signal(t))];
      }
      return [min, max];
    }).flat(),
  );
}

test.each([undefined, "per-signal", "per-channel"])(
  "every zoom level holds the extremes of the samples (%s)",
  async (layout) => {
    const stretches = [
      [600, 90_000],
      [120_600, 42_060],
    ];
    const { window, fill, outline, samples } = await recorded(stretches, layout && { layout });
    expect(outline.gaps).toEqual([[90_000, 120_000]]);
    await fill([70_000, samples]);
    expect(await fill([0, 70_000])).toEqual([[0, 162_060]]);

    for (const samplesPerBin of [960, 2000, 3840, 70_000, 20_000_000]) {
      const part = await window([0, samples], samplesPerBin);
      expect(part.samplesPerBin).toBeGreaterThanOrEqual(samplesPerBin);
      expect(part.values).toEqual(
        expected(stretches, { ...part, samplesPerBin: Math.min(part.samplesPerBin, 300_000) }),
      );
    }
    for (const [range, samplesPerBin] of [
      [[89_951, 90_013], 1],
      [[85_000, 125_000], 777],
      [[162_001, 162_060], 7],
    ]) {
      const part = await window(range, samplesPerBin, { direct: true });
      expect(part.values).toEqual(expected(stretches, part));
    }
  },
);

test("an old file's gaps keep their length, and a clock that starts again follows on", async () => {
  const path = mergedFile(
    [
      [1200, 600],
      [3000, 600],
      [0, 600],
    ],
    { header, signal: wild },
  );
  const { outline, window } = await open(join(path, ".."), ["merged_240309_143000.rhd"]);
  expect(outline).toMatchObject({ firstTimestamp: 1200, pieces: [[0, 3000]], gaps: [[600, 1800]] });
  const { values } = await (await openRecording(path)).read({ channels: ["A-007"], start: 1199, samples: 2 });
  const part = await window([2399, 2401], 1, { direct: true, channels: ["A-007"] });
  expect(part.values).toEqual([values[0], values[0], values[1], values[1]]);
});

test("filters have settled when a window begins, and the overview's bands agree with them", async () => {
  const signal = (_, column, t) =>
    code(1000 + 200 * Math.sin((2 * Math.PI * 60 * t) / RATE) + (column === 2 ? 50 * Math.sin(t * 1.3) : 0));
  const { window, fill } = await recorded([[0, 60_000]], { signal });
  const peak = async (options) =>
    Math.max(...(await window([30_720, 32_640], 960, { channels: ["A-002"], ...options })).values) * 0.195;
  expect(await peak({ direct: true })).toBeCloseTo(1250, -1);
  expect(await peak({ direct: true, notchHz: 60 })).toBeCloseTo(1050, -1);
  expect(await peak({ direct: true, notchHz: 60, highPassHz: 5 })).toBeCloseTo(50, -1);
  expect(await peak({ direct: true, reference: "median" })).toBeCloseTo(50, -1);
  await fill();
  expect(await peak({ band: "spike" })).toBeCloseTo(50, -1);
  expect(await peak({ band: "lfp" })).toBeCloseTo(1000, -1);
});

test("says which channels are bad, why, and for how much of the time", async () => {
  const seconds = 24;
  const extra = {
    1: (t) => 60 * noise(99, t),
    2: (t) => 150 * Math.sin((2 * Math.PI * 60 * t) / RATE),
    5: (t) => (t % 500 === 250 ? -200 : 0),
    6: (t) => (t >= 20_000 && t < 20_200 ? 2000 * noise(98, t) : 0),
  };
  const signal = (_, column, t) => {
    if (column === 3) return code(0);
    if (column === 4 && t >= 0.75 * seconds * RATE) return code(6000);
    return code(10 * noise(column, t) + (extra[column]?.(t) ?? 0));
  };
  const { fill, judge } = await recorded([[0, seconds * RATE]], { signal });
  await fill();
  const { channels, overTime, sliceSeconds } = await judge();
  const flags = channels.flatMap(({ name, flags }) => flags.map(({ flag }) => `${name} ${flag}`));
  expect(flags).toEqual(["A-001 noisy", "A-002 humming", "A-003 dead", "A-004 saturated"]);
  expect(channels[2].flags[0].reason).toMatch(/^It carries 10\d µV RMS of mains hum/);
  expect(channels[4].flags[0].share).toBeCloseTo(0.25, 1);
  expect(channels[4].typical.saturatedPercent).toBe(25);
  expect(channels[0].typical.noiseMicrovolts).toBeCloseTo(5.6, 0);
  expect(channels[5].typical.spikesPerSecond).toBeCloseTo(20, 0);
  // A moment's artefact shows at its time, and does not condemn its channel.
  expect(overTime.flags[6].flatMap((bits, slice) => (bits ? [slice] : []))).toEqual([
    Math.floor(2 / sliceSeconds),
  ]);
});

test("goes on from a session's own overview without writing into its folder", async () => {
  const { folder, paths } = record([[0, 60_000]], { header, signal: wild });
  const names = [relative(folder, paths[0])];
  await (await open(folder, names, "write")).fill([0, 30_720]);
  const own = readFileSync(join(folder, "overview-1.rdo"));

  const archived = await open(folder, names, "read");
  expect(await archived.covered()).toEqual([[0, 30_720]]);
  expect(await archived.fill([30_720, 60_000])).toEqual([[0, 60_000]]);
  const part = await archived.window([0, 60_000], 61_440);
  expect(part.values).toEqual(expected([[0, 60_000]], part));
  expect(readFileSync(join(folder, "overview-1.rdo")).equals(own)).toBe(true);
  expect(readdirSync(folder)).toHaveLength(2);
});

test.each([
  ["empty", () => Buffer.alloc(0)],
  ["of a later version", (bytes) => bytes.fill(2, 4, 5)],
  ["cut in its header", (bytes) => bytes.subarray(0, 600)],
])("an overview that is %s counts as missing, and is made again", async (_, spoil) => {
  const { cache, fill, covered, window } = await recorded([[0, 6000]]);
  await fill();
  const path = join(cache, "s1/overview-1.rdo");
  writeFileSync(path, spoil(readFileSync(path)));
  expect(await covered()).toEqual([]);
  await expect(window([0, 6000], 960)).rejects.toMatchObject({ code: "no-overview" });
  expect(await fill()).toEqual([[0, 6000]]);
});

test("a missing piece is named, and leaves no overview behind", async () => {
  const { cache, copy, fill } = await recorded([[0, 6000]]);
  const [name] = readdirSync(copy.folder);
  renameSync(join(copy.folder, name), join(copy.folder, "moved"));
  await expect(fill()).rejects.toMatchObject({ code: "not-found", message: expect.stringContaining(name) });
  expect(existsSync(join(cache, "s1"))).toBe(false);
});

test("pages fill a file without overlap, and a night's take under 1% of its amplifiers' samples", async () => {
  const layout = new Layout(Array.from({ length: 64 }, (_, at) => ({ name: `A-${at}`, type: "amplifier" })));
  const samples = 8 * 3600 * 30_000;
  const pages = [layout.traces, layout.quality].flatMap((series) =>
    Array.from({ length: TOP_LEVEL + 1 - series.firstLevel }, (_, at) => at + series.firstLevel).flatMap(
      (level) =>
        Array.from({ length: Math.ceil(samples / 960 / 4 ** level / PAGE_ROWS) }, (_, page) => {
          const start = layout.byteOf(series, level, page * PAGE_ROWS);
          return [start, start + PAGE_ROWS * series.width * series.Values.BYTES_PER_ELEMENT];
        }),
    ),
  );
  const bytes = pages.reduce((sum, [from, to]) => sum + to - from, 0);
  expect(holesIn(pages, bytes)).toEqual([]);
  expect(bytes / (128 * samples)).toBeLessThan(0.01);
});

test("a header with too many ranges forgets the shortest, but never the first", () => {
  const { header: empty } = newHeader({ sampleRateHz: RATE, channels: [] });
  const { covered } = withCovered(
    empty,
    Array.from({ length: 40 }, (_, at) => [100 * at, 100 * at + at + 1]),
  );
  expect(covered.map(([from]) => from / 100)).toEqual([0, ...Array.from({ length: 30 }, (_, at) => 10 + at)]);
});
