import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { describe, expect, test } from "vitest";
import { hasReference, referenceJson, referencePath } from "../../../test/support/reference.ts";
import { scratchFolder } from "../../../test/support/scratch.ts";
import {
  buildHeader,
  copyRecording,
  findRecordings,
  openRecording,
  parseHeader,
  SIGNAL_TYPES,
  serialiseHeader,
  versionText,
} from "./index.ts";

const sha256 = (values: ArrayBufferView) => createHash("sha256").update(values).digest("hex");
const vector = (...parts: string[]) => referencePath("vectors", "files", ...parts);
const vectors = hasReference ? referenceJson("vectors", "files", "index.json") : [];
const corpus = hasReference ? referenceJson("corpus", "index.json") : [];
const expectedFor = (path: string) =>
  referenceJson("vectors", "files", `${path.replace(/\.rhd$/, "")}.expected.json`);

/** Intan's program leaves empty files for disabled digital outputs. */
function contentsOf(folder: string) {
  const names = readdirSync(folder, { recursive: true }).filter((name) => /\.(rhd|dat)$/.test(name));
  const files = names.map((name) => [name, readFileSync(join(folder, name))]);
  return Object.fromEntries(
    files.filter(([, bytes]) => bytes.length > 0).map(([name, bytes]) => [name, sha256(bytes)]),
  );
}

describe.skipIf(!hasReference)("files written by Intan's program", () => {
  test.for(vectors)("$path gives its samples, times and header", async ({ path }) => {
    const expected = expectedFor(path);
    const recording = await openRecording(vector(path));
    const { layout, samples, firstTimestamp, header } = recording;
    expect(expected).toMatchObject({ layout, samples, firstTimestamp, sampleRate: header.sampleRateHz });
    expect(recording.warnings).toEqual([]);
    expect(sha256(new Int32Array(samples).map((_, sample) => recording.timestampAt(sample)))).toBe(
      expected.timestampSha256,
    );
    for (const type of SIGNAL_TYPES) {
      const { values } = await recording.read({ type });
      expect(sha256(values), type).toBe(expected[`${type}Sha256`] ?? sha256(new Uint8Array()));
      if (type !== "temperature")
        expect(recording.channels[type].map(({ name }) => name)).toEqual(expected.channelNames[type]);
    }
    expect(expected.header).toMatchObject({
      version: versionText(header),
      dspEnabled: Number(header.dspEnabled),
      actualDspCutoff: header.actual.dspCutoffHz,
      actualLowerBandwidth: header.actual.lowerHz,
      actualUpperBandwidth: header.actual.upperHz,
      actualImpedanceFrequency: header.actual.impedanceTestHz,
      desiredDspCutoff: header.desired.dspCutoffHz,
      desiredLowerBandwidth: header.desired.lowerHz,
      desiredUpperBandwidth: header.desired.upperHz,
      desiredImpedanceFrequency: header.desired.impedanceTestHz,
      notchMode: [0, 50, 60].indexOf(header.notchHz),
      notes: header.notes,
    });
    expect(expected.groups).toMatchObject(
      header.groups.map(({ name, prefix, channels }) => ({
        name,
        prefix,
        channels: channels.map((channel) => ({
          nativeName: channel.name,
          customName: channel.customName,
          customOrder: channel.customOrder,
          chipChannel: channel.chipChannel,
          boardStream: channel.boardStream,
          threshold: channel.spikeTrigger.thresholdMicrovolts,
          impedanceMagnitude: channel.impedanceOhms,
          impedancePhase: channel.impedancePhaseDegrees,
        })),
      })),
    );
  });

  test("the notch gives what Intan's Python reader returns, in any window", async () => {
    const notched = vectors.filter(({ path }) => expectedFor(path).notchedMicrovolts);
    expect(notched.length).toBeGreaterThan(1);
    for (const { path } of notched) {
      const { channel, samples, values } = expectedFor(path).notchedMicrovolts;
      const recording = await openRecording(vector(path));
      for (const [index, start] of samples.entries()) {
        const read = await recording.readPhysical({ channels: [channel], start, samples: 1, notch: true });
        expect(read.values[0]).toBeCloseTo(values[index], 6);
      }
    }
  });

  test("the split recording joins across New Year, and triggered episodes stay apart", async () => {
    const { samples, amplifierSha256 } = referenceJson("vectors", "files", "split", "joined.expected.json");
    const joined = await openRecording(vector("split"));
    expect(joined).toMatchObject({ samples, gaps: [], startTime: { local: "2014-12-31T23:58:30" } });
    expect(sha256((await joined.read()).values)).toBe(amplifierSha256);
    const { recordings, problems } = await findRecordings(vector());
    expect(problems).toEqual([]);
    expect(recordings).toHaveLength(vectors.length - 2);
  });

  test.for(["traditional", "per-signal", "per-channel"] as const)(
    "the %s writer gives the same bytes",
    async (layout) => {
      const folder = scratchFolder();
      await copyRecording(await openRecording(vector("all-traditional")), { folder, layout });
      expect(contentsOf(folder)).toEqual(contentsOf(vector(`all-${layout}`)));
    },
  );

  test.for([
    "split",
    "edited",
    "two-ports",
    "two-chips-one-port",
    "no-amplifier",
    "triggered-per-signal",
    "imitated/v1.0",
    "imitated/v1.2",
  ])("%s is written again with the same names and bytes", async (name) => {
    const folder = scratchFolder();
    const recording = await openRecording(vector(name));
    await copyRecording(recording, { folder, layout: recording.layout, minutesPerFile: 1 });
    expect(contentsOf(folder)).toEqual(contentsOf(vector(name)));
  });

  test.for([
    [
      "two-ports/twoports_140612_143000.rhd",
      [
        { port: "A", amplifiers: 32 },
        { port: "C", amplifiers: 64 },
      ],
    ],
    [
      "two-chips-one-port/pair_140612_143000.rhd",
      [
        { port: "B", amplifiers: 16 },
        { port: "B", amplifiers: 16 },
      ],
    ],
    ["edited/edited_140612_143000.rhd", [{ port: "A", amplifiers: 32 }]],
  ])("the header of %s is built from its chips and settings", ([path, chips]) => {
    const bytes = readFileSync(vector(path));
    const { header, headerBytes } = parseHeader(bytes);
    const changes = header.groups
      .flatMap((group) => group.channels)
      .map(({ name, type, nativeOrder, chipChannel, boardStream, ...changed }) => [name, changed]);
    const built = buildHeader({
      ...header,
      chips,
      channels: Object.fromEntries(changes),
      saveTemperature: header.temperatureSensors > 0,
    });
    expect(serialiseHeader(built).equals(bytes.subarray(0, headerBytes))).toBe(true);
  });
});

describe.skipIf(!hasReference)("files from labs", () => {
  test.for(corpus)("$path gives its samples", async ({ path, ...expected }) => {
    const recording = await openRecording(referencePath("corpus", path));
    const { layout, header, samples, firstTimestamp } = recording;
    expect(expected).toMatchObject({
      layout,
      version: versionText(header),
      sampleRate: header.sampleRateHz,
      samples,
      firstTimestamp,
      amplifierChannels: recording.channels.amplifier.length,
      amplifierSha256: sha256((await recording.read()).values),
    });
  });

  test("a search finds each recording once, and names the two files that are none", async () => {
    const { recordings, problems } = await findRecordings(referencePath("corpus"));
    expect(recordings.map(({ path }) => path).sort()).toEqual(
      corpus.map(({ path }) => referencePath("corpus", path)).sort(),
    );
    expect(problems.map(({ path, code }) => [basename(path), code])).toEqual([
      ["intan_210318_010203.rhd", "not-intan"],
      ["md-s10_160705_153704.rhd", "not-intan"],
    ]);
  });

  test.for(["v2.0-two-channels/example_intan_file.rhd", "v3.0-controller-hum/sampledata.rhd"])(
    "%s is written again with the same bytes",
    async (path) => {
      const folder = scratchFolder();
      await copyRecording(await openRecording(referencePath("corpus", path)), {
        folder,
        layout: "traditional",
      });
      expect(contentsOf(folder)).toEqual({
        [basename(path)]: sha256(readFileSync(referencePath("corpus", path))),
      });
    },
  );
});
