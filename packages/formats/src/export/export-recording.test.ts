import { readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { SplineUpsampler } from "@rigdeck/dsp";
import { describe, expect, test } from "vitest";
import { scratchFolder } from "../../../../test/support/scratch.ts";
import { chooseRecordings, exportRecording, LAYOUTS, openRecording } from "../index.ts";
import {
  everySignal,
  expectedAmplifier,
  mergedFile,
  record,
  type Signal,
  testHeader,
} from "../testing/fixtures.ts";
import { exported, exportedRaw, sessionFolder, sha256 } from "./testing/exports.ts";

const column = (samples: Int16Array, index: number, width = 16) =>
  [...samples].filter((_, at) => at % width === index);
const peak = (values: number[]) => Math.max(...values.map(Math.abs));
/** Channel c carries a sine of the c-th frequency, 1000 counts high, at 1000 S/s. */
const sines =
  (...hertz: number[]): Signal =>
  (_, channel, timestamp) =>
    32768 + Math.round(1000 * Math.sin((2 * Math.PI * (hertz[channel] ?? 0) * timestamp) / 1000));

describe("for a spike sorter", () => {
  test.each(LAYOUTS)(
    "%s gives signed samples, with rate, gain, channel order and gaps stated",
    async (layout) => {
      const { folder } = record(
        [
          [0, 120],
          [300, 60],
        ],
        { layout },
      );
      const { samples, about, warnings } = await exportedRaw(folder);
      expect(sha256(samples)).toBe(sha256(expectedAmplifier(16, [0, 120], [300, 60])));
      expect(about).toMatchObject({
        sampleRate: 1000,
        samples: 180,
        microvoltsPerCount: 0.195,
        gaps: [{ sample: 120, missingSamples: 180, missingSeconds: 0.18 }],
        stretches: [
          { sample: 0, samples: 120, seconds: 0 },
          { sample: 120, samples: 60, firstTimestamp: 300, seconds: 0.3 },
        ],
      });
      expect(about.channels[15].name).toBe("A-015");
      expect(warnings.join()).toMatch(/gap|missing/);
    },
  );

  test("time that goes back is a break of unknown length", async () => {
    const { about } = await exportedRaw(
      mergedFile([
        [600, 120],
        [0, 60],
      ]),
    );
    expect(about.gaps).toEqual([{ sample: 120, missingSamples: null, missingSeconds: null }]);
  });

  test("a session brings its probe, markers and start time, also for a later piece", async () => {
    const { folder, paths } = sessionFolder();
    const { about } = await exportedRaw(folder);
    expect(about.channels[1]).toMatchObject({ xMicrometres: 12.5, yMicrometres: 200 });
    expect(about.markers).toEqual([
      { sample: 100, text: "lights off" },
      { sample: 350, text: "woke" },
    ]);
    expect(about.source).toMatchObject({
      startTime: "2024-03-09T14:29:58.000-05:00",
      subject: "m12",
      emulated: true,
    });
    expect((await exportedRaw(paths[1])).about).toMatchObject({
      stretches: [{ seconds: 2.6 }],
      markers: [{ sample: 50 }],
    });
  });

  test("a damaged session.json costs the metadata, not the export", async () => {
    const { folder } = sessionFolder();
    writeFileSync(join(folder, "session.json"), "{");
    const { about, warnings } = await exportedRaw(folder);
    expect([about.samples, about.markers]).toEqual([600, []]);
    expect(warnings[0]).toMatch(/lacks the session's start time/);
  });

  test("a probe map by position follows its channels into a selection", async () => {
    const probe = [{ channel: 5, xMicrometres: 1, yMicrometres: 2 }];
    const { about, warnings } = await exportedRaw(record([[0, 60]]).path, { probe, channels: ["A-005"] });
    expect(about.channels).toMatchObject([{ name: "A-005", xMicrometres: 1, yMicrometres: 2 }]);
    expect(warnings).toEqual([expect.stringContaining("no site for 15 of the 16")]);
  });
});

describe("choosing", () => {
  const header = testHeader({
    channels: { "A-002": { customName: "CA1" }, "A-008": { customName: "x" }, "A-009": { customName: "x" } },
  });

  test.each([
    [
      ["a-003", "ca1", "A-003"],
      [3, 2],
    ],
    [
      ["A-014..A-012", "0-1"],
      [14, 13, 12, 0, 1],
    ],
    [
      ["A-004-A-005", "15"],
      [4, 5, 15],
    ],
    [
      ["7", "A"],
      [7, 0, 1, 2, 3, 4, 5, 6, 8, 9, 10, 11, 12, 13, 14, 15],
    ],
  ])("the channels %j gives columns %j", async (channels, columns) => {
    const { samples } = await exportedRaw(record([[0, 60]], { header }).path, { channels });
    const all = expectedAmplifier(16, [0, 60]);
    expect(columns.map((_, at) => column(samples, at, columns.length))).toEqual(
      columns.map((index) => column(all, index)),
    );
  });

  test("a range counts the time in gaps, and is exact to the sample", async () => {
    const { folder } = record([
      [1200, 120],
      [1500, 120],
    ]);
    const { samples, about } = await exportedRaw(folder, { startSeconds: 0.101, endSeconds: 0.307 });
    expect(samples).toEqual(expectedAmplifier(16, [1301, 19], [1500, 7]));
    expect(about.gaps).toMatchObject([{ sample: 19 }]);
  });

  test.each(["nwb", "mat"] as const)(
    "%s takes a range that holds no value of the slow signals",
    async (format) => {
      const { path } = record([[0, 120]], { header: testHeader(everySignal) });
      expect((await exported(path, format, { startSeconds: 0.001, endSeconds: 0.003 })).files).toHaveLength(
        1,
      );
    },
  );

  test.each([
    [{ channels: ["B-000"] }, /no channel "B-000"; choose from A-000..A-015/],
    [{ channels: ["x"] }, /could be A-008 or A-009/],
    [{ channels: ["aux"] }, /only amplifier channels/],
    [{ startSeconds: 5 }, /no samples in that range; choose one within its 0.06 s/],
    [{ startSeconds: 2, endSeconds: 1 }, /end after its start/],
    [{ lfpHz: 900 }, /at most 500 Hz/],
    [{ lfpHz: 100, upsample: 2 }, /exclude each other/],
    [{ format: "per-signal", notch: true }, /as recorded/],
    [{ timeZone: "Mars/Olympus" }, /is no time zone/],
    [{ startTime: "03/04/2024" }, /is no start time/],
    [{ subject: { birthDate: "2023-02-30" } }, /is no birth date/],
  ])("%j is wrong usage", async (options, message) => {
    const exporting = exported(record([[0, 60]], { header }).path, "raw", options);
    await expect(exporting).rejects.toMatchObject({
      code: "bad-value",
      message: expect.stringMatching(message),
    });
  });
});

describe("filtering", () => {
  test("the notch is applied only on request, from the header or at a named frequency", async () => {
    const { path } = record([[0, 1200]], { header: testHeader({ notchHz: 50 }), signal: sines(50, 60) });
    const peaks = async (notch?: boolean | 60) => {
      const { samples } = await exportedRaw(path, { notch });
      return [0, 1].map((channel) => Math.round(peak(column(samples, channel).slice(600)) / 1000));
    };
    expect([await peaks(), await peaks(true), await peaks(60)]).toEqual([
      [1, 1],
      [0, 1],
      [1, 0],
    ]);
  });

  test("upsampling equals the spline through each whole stretch", async () => {
    const { folder } = record(
      [
        [0, 12_000],
        [13_000, 60],
      ],
      { signal: sines(37, 311), minutesPerFile: 0.05 },
    );
    const whole = (stretch: number[]) => {
      const spline = new SplineUpsampler(1);
      return [...spline.push(stretch), ...spline.finish()];
    };
    const source = column((await exportedRaw(folder)).samples, 1);
    const expected = [...whole(source.slice(0, 12_000)), ...whole(source.slice(12_000))];
    const { samples, about } = await exportedRaw(folder, { upsample: 2 });
    expect(about).toMatchObject({
      sampleRate: 2000,
      samples: expected.length,
      gaps: [{ sample: 24_000, missingSamples: 2000 }],
    });
    expect(peak(column(samples, 1).map((value, row) => value - expected[row]))).toBeLessThan(0.5001);
  });

  test("LFP keeps a slow wave in place and removes one that would alias", async () => {
    const { path } = record([[0, 6000]], { signal: sines(7, 93) });
    const { samples, about, warnings } = await exportedRaw(path, { lfpHz: 99 });
    const errors = column(samples, 0).map(
      (value, row) => value - 1000 * Math.sin((2 * Math.PI * 7 * row) / 100),
    );
    expect([about.sampleRate, about.samples, warnings]).toEqual([
      100,
      600,
      [expect.stringContaining("is 100 Hz")],
    ]);
    expect(peak(errors.slice(40, -40))).toBeLessThan(1);
    expect(peak(column(samples, 1).slice(40, -40))).toBe(0);
  });

  test("a value that overshoots is held at the rail, with a warning", async () => {
    const { path } = record([[0, 60]], { signal: (_, __, timestamp) => (timestamp < 30 ? 0 : 65_535) });
    const { samples, warnings } = await exportedRaw(path, { upsample: 2 });
    expect(column(samples, 0).slice(60, 63)).toEqual([32767, 32767, 32767]);
    expect(warnings).toEqual([expect.stringContaining("overshot")]);
  });
});

describe("the other formats", () => {
  test("there and back through both folder layouts gives the same bytes", async () => {
    const { path } = record([[-60, 600]], { header: testHeader({ channels: everySignal.channels }) });
    const perSignal = await exported(path, "per-signal");
    const back = await exported(perSignal.path, "traditional");
    expect(back.files.map((file) => [basename(file), sha256(readFileSync(file))])).toEqual([
      [basename(path), sha256(readFileSync(path))],
    ]);
    const perChannel = await exported(perSignal.path, "per-channel");
    expect((await exportedRaw(perChannel.path)).samples).toEqual(expectedAmplifier(16, [-60, 600]));
  });

  test("a layout keeps gaps, and says what it had to change", async () => {
    const { path, warnings } = await exported(sessionFolder().folder, "per-channel", { startSeconds: 0.07 });
    expect((await openRecording(path)).stretches).toMatchObject([
      { firstTimestamp: 6060, samples: 240 },
      { firstTimestamp: 6600 },
    ]);
    expect(warnings.join()).toMatch(/Temperature was left out.*540 samples were written for 530/);
  });

  test("NeuroScope gets event files for gaps and markers", async () => {
    const { path } = await exported(sessionFolder().folder, "neuroscope");
    const text = (extension: string) => readFileSync(join(path, `rat_240309_143000.${extension}`), "utf8");
    expect([text("gap.evt"), text("mrk.evt")]).toEqual([
      "300\tgap of 300 recorded samples\n",
      "100\tlights off\n350\twoke\n",
    ]);
    const [range, amplification] = ["voltageRange", "amplification"].map((tag) =>
      Number(text("xml").match(`<${tag}>(\\d+)`)[1]),
    );
    expect((1e6 * range) / 2 ** 16 / amplification).toBeCloseTo(0.195, 5);
  });

  test("MAT refuses what MATLAB could not load, and suggests a range", async () => {
    const { path } = record([[0, 60]], { layout: "per-signal" });
    const recording = await openRecording(path);
    const night = Object.assign(Object.create(recording), {
      stretches: [{ start: 0, samples: 43_200_000, firstTimestamp: 0 }],
    });
    const exporting = exportRecording(night, {
      format: "mat",
      destination: join(scratchFolder(), "out.mat"),
    });
    await expect(exporting).rejects.toMatchObject({
      code: "too-large",
      message: expect.stringContaining("--duration 16777s"),
    });
  });

  test.each([
    ["no zone", "2024-03-09T14:30:00", undefined, /this computer's .* was taken/],
    [
      "an hour that came twice",
      "2023-10-29T02:30:00",
      "Europe/Berlin",
      /clocks in Europe\/Berlin changed .*02:30:00\+02:00/,
    ],
    ["no time at all", undefined, "UTC", /start time is unknown/],
  ])("NWB warns of a name with %s", async (_, startedAt, timeZone, warning) => {
    const { warnings } = await exported(record([[0, 60]], { startedAt }).path, "nwb", { timeZone });
    expect(warnings).toEqual([expect.stringMatching(warning)]);
  });

  test("several recordings go into one folder, with progress rising to 1", async () => {
    const { folder } = record([[-60, 120]]);
    record([[-120, 180]], { folder, startedAt: "2024-03-09T15:00:00" });
    const { recordings } = await chooseRecordings(folder, { all: true });
    const fractions: number[] = [];
    const { files } = await exportRecording([...recordings], {
      format: "raw",
      destination: scratchFolder(),
      onProgress: (done) => fractions.push(done),
    });
    expect(files.map((file) => basename(file))).toEqual(
      ["143000.dat", "143000.dat.json", "150000.dat", "150000.dat.json"].map((end) => `rat_240309_${end}`),
    );
    expect(sha256(readFileSync(files[2]))).toBe(sha256(expectedAmplifier(16, [-120, 180])));
    expect(fractions).toEqual([0.4, 1]);
  });
});
