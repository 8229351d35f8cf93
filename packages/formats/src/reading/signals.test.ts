import { readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { scratchFolder } from "../../../../test/support/scratch.ts";
import { BinaryWriter } from "../header/binary.ts";
import { type Header, LAYOUTS, notchState, openRecording, serialiseHeader } from "../index.ts";
import {
  collect,
  counter,
  disable,
  enable,
  everySignal,
  expectedAmplifier,
  record,
  testHeader,
} from "../testing/fixtures.ts";

const atVersion = (header: Header, major: number, minor: number) => ({
  ...header,
  version: { major, minor },
});
const names = (channels) => channels.map(({ name }) => name);

describe.for(LAYOUTS)("the %s layout", (layout) => {
  const open = (header: Header, signal = counter) =>
    openRecording(record([[0, 240]], { layout, header, signal }).folder);

  test("is detected, takes its length from the data and gives the same microvolts", async () => {
    const recording = await open(testHeader(), (_type, column) => 32768 + 100 * (column - 1));
    expect(recording).toMatchObject({ layout, samples: 240, warnings: [] });
    const { values } = await recording.readPhysical({ channels: ["A-002", 0], start: 239 });
    expect([...values]).toEqual([19.5, -19.5]);
  });

  test("gives each digital line its own bit, and a steady line no edges", async () => {
    const header = testHeader({ channels: enable("DIN-00", "DIN-03", "DIN-15") });
    const recording = await open(header, (_type, _column, t) => (t < 100 ? 0x8021 : 0x0409));
    expect([...(await recording.read({ type: "digitalIn", start: 99, samples: 2 })).values]).toEqual([
      1, 0, 1, 1, 1, 0,
    ]);
    expect(await collect(recording.edges())).toMatchObject([
      { channel: "DIN-03", sample: 100, rising: true },
      { channel: "DIN-15", sample: 100, rising: false },
    ]);
    expect(await collect(recording.edges({ channels: ["DIN-00"] }))).toEqual([]);
  });

  test("keeps the native names of sparse channels on a later port", async () => {
    const chips = [{ port: "C", amplifiers: 16 }] as const;
    const { channels } = await open(testHeader({ chips, channels: disable("C-000", "C-002") }));
    expect(names(channels.amplifier).slice(0, 3)).toEqual(["C-001", "C-003", "C-004"]);
  });

  test("keeps data in file order under repeated, non-ASCII and reordered custom names", async () => {
    const channels = {
      "A-000": { customName: "海馬🐭", customOrder: 1 },
      "A-001": { customName: "海馬🐭", customOrder: 0 },
    };
    const recording = await open(testHeader({ channels }));
    expect(recording.channels.amplifier[0]).toMatchObject({
      name: "A-000",
      customName: "海馬🐭",
      customOrder: 1,
    });
    expect((await recording.read({ samples: 9 })).values).toEqual(expectedAmplifier(16, [0, 9]));
  });

  test("is a valid recording with no amplifier channel", async () => {
    const recording = await open(testHeader({ chips: [], channels: enable("ADC-01", "DIN-00") }));
    expect(recording).toMatchObject({ samples: 240, warnings: [] });
    expect(await recording.read()).toMatchObject({ channels: 0, values: { length: 0 } });
    expect((await recording.read({ type: "adc" })).values[7]).toBe(counter("adc", 0, 7));
  });

  test("offers aux, supply, temperature and digital out at their true rates", async () => {
    const recording = await open(testHeader(everySignal));
    const aux = await recording.read({ type: "aux", channels: [2], start: 57, samples: 8 });
    expect(aux).toMatchObject({ start: 60, rows: 2, samplesPerRow: 4 });
    expect([...aux.values]).toEqual([60, 64].map((t) => counter("aux", 2, t)));
    const supply = await recording.readPhysical({ type: "supply" });
    expect([...supply.values]).toEqual([0, 60, 120, 180].map((t) => 74.8e-6 * counter("supply", 0, t)));
    expect((await recording.read({ type: "digitalOut" })).rows).toBe(240);
    const temperature = await recording.readPhysical({ type: "temperature", start: 180 });
    expect([...temperature.values]).toEqual(
      layout === "traditional" ? [0.01 * counter("temperature", 0, 180)] : [],
    );
  });
});

test("digital lines are a packed word in one file, or a file of zeros and ones each", () => {
  const options = { header: testHeader({ channels: enable("DIN-00", "DIN-03") }), signal: () => 0x0108 };
  const first = (layout, name) =>
    readFileSync(join(record([[0, 60]], { ...options, layout }).path, name)).readUInt16LE();
  expect(first("per-signal", "digitalin.dat")).toBe(0x0108);
  expect([first("per-channel", "board-DIN-00.dat"), first("per-channel", "board-DIN-03.dat")]).toEqual([
    0, 1,
  ]);
});

test("files are found from the header's native names, however the software version spells them", async () => {
  const plain = testHeader({ channels: enable("ADC-00", "DIN-01") });
  const respell = (name: string) =>
    name.replace("ADC-00", "ANALOG-IN-1").replace("DIN-01", "DIGITAL-IN-02").replace("A-0", "A-");
  const groups = plain.groups.map((group) => ({
    ...group,
    channels: group.channels.map((channel) => ({ ...channel, name: respell(channel.name) })),
  }));
  const { path } = record([[0, 60]], { header: { ...plain, groups }, layout: "per-channel" });
  expect(readdirSync(path)).toEqual(
    expect.arrayContaining(["board-ANALOG-IN-1.dat", "board-DIGITAL-IN-02.dat", "amp-A-00.dat"]),
  );
  expect((await openRecording(path)).warnings).toEqual([]);

  const manual = record([[0, 60]], { header: plain, layout: "per-signal" }).path;
  renameSync(join(manual, "analogin.dat"), join(manual, "auxin.dat"));
  expect((await (await openRecording(manual)).read({ type: "adc" })).values[5]).toBe(counter("adc", 0, 5));
});

test("aux inputs that RHX put among the amplifiers are told apart by the file's size", async () => {
  const { path } = record([[0, 256]], { header: atVersion(testHeader(), 3, 2), layout: "per-signal" });
  const rows = new Int16Array(256 * 19).map((_, index) => {
    const [t, column] = [Math.floor(index / 19), index % 19];
    return (column < 16 ? counter("amplifier", column, t) : counter("aux", column - 16, t - (t % 4))) - 32768;
  });
  writeFileSync(join(path, "amplifier.dat"), rows);
  rmSync(join(path, "auxiliary.dat"));
  const recording = await openRecording(path);
  expect(recording.warnings).toEqual([]);
  expect((await recording.read()).values).toEqual(expectedAmplifier(16, [0, 256]));
  expect((await recording.read({ type: "aux", start: 8, channels: [1] })).values[0]).toBe(
    counter("aux", 1, 8),
  );
});

test.for([
  { major: 1, minor: 0, boardMode: 0, block: 60, volts: 2.01416 },
  { major: 1, minor: 3, boardMode: 1, block: 60, volts: 1.10353 },
  { major: 1, minor: 5, boardMode: 7, block: 60, volts: 2.01416 },
  { major: 2, minor: 0, boardMode: 13, block: 128, volts: 2.26 },
  { major: 3, minor: 4, boardMode: 0, block: 128, volts: 2.01416 },
])(
  "version $major.$minor in board mode $boardMode has its block length and ADC scale",
  async ({ major, minor, boardMode, block, volts }) => {
    const header = atVersion(testHeader({ boardMode, channels: enable("ADC-00") }), major, minor);
    const recording = await openRecording(record([[0, 2 * block]], { header, signal: () => 40_000 }).path);
    expect(recording.header).toEqual(header);
    expect(await recording.read({ type: "supply" })).toMatchObject({ rows: 2, samplesPerRow: block });
    expect((await recording.readPhysical({ type: "adc" })).values[0]).toBeCloseTo(volts, 5);
  },
);

describe("a notch in the header", () => {
  const signal = (_type, _column, t: number) =>
    32768 + Math.round(1000 * Math.sin((2 * Math.PI * 50 * t) / 1000));
  const header = testHeader({ notchHz: 50 });
  const peak = ({ values }) => Math.max(...values.map(Math.abs));
  const late = { channels: [0], start: 3000, samples: 100 };

  test("leaves samples as stored unless asked for, and is never applied twice", async () => {
    const old = await openRecording(record([[0, 3840]], { header, signal }).path);
    const filtered = await openRecording(
      record([[0, 3840]], { header: atVersion(header, 3, 0), signal }).path,
    );
    expect([notchState(old.header), notchState(filtered.header)]).toEqual(["not-applied", "applied"]);
    expect(peak(await old.read(late))).toBe(1000);
    expect(peak(await old.read({ ...late, notch: true }))).toBeLessThan(2);
    expect(peak(await filtered.read({ ...late, notch: true }))).toBe(1000);
  });

  test("starts afresh in each piece, and gives any window the values of the whole", async () => {
    const { folder, paths } = record([[0, 12_000]], { header, minutesPerFile: 0.1 });
    const notched = async (path: string, range = {}) =>
      (await (await openRecording(path)).readPhysical({ ...range, channels: [3], notch: true })).values;
    const whole = [...(await notched(paths[0])), ...(await notched(paths[1]))];
    for (const start of [1, 700, 5990, 6001, 9000]) {
      for (const [row, value] of (await notched(folder, { start, samples: 20 })).entries())
        expect(value).toBeCloseTo(whole[start + row], 6);
    }
  });
});

test("a sample rate that is not whole is used unrounded", async () => {
  const { path } = record([[0, 60]], { header: testHeader({ sampleRateHz: 10_000 / 3 }) });
  expect((await openRecording(path)).header.sampleRateHz).toBe(3333.333251953125);
});

test("an .rhs is read as the stimulation format, whatever it is named", async () => {
  const rhs = new BinaryWriter()
    .u32(0xd69127ac)
    .i16(1, 0)
    .f32(30_000)
    .i16(1)
    .f32(1, 2, 3, 4, 5, 6, 7, 8)
    .i16(0)
    .f32(1000, 1000);
  rhs
    .i16(0, 0)
    .f32(1e-6, 0, 0)
    .text("", "", "")
    .i16(1, 14)
    .text("n/a")
    .i16(1)
    .text("Port A", "A")
    .i16(1, 5, 2);
  for (const [name, type] of [
    ["A-000", 0],
    ["A-001", 0],
    ["ADC", 3],
    ["DAC", 4],
    ["DIN", 5],
  ]) {
    rhs.text(name, name).i16(0, 0, type, 1, 0, 0, 0, 1, 0, 0, 1).f32(0, 0);
  }
  // Two amplifiers, their DC and stimulation values, then the ADC, the DAC and the digital word.
  const columns = [32_778, 32_758, 512, 512, 7, 7, 35_968, 8, 1];
  const blocks = [0, 128].flatMap((first) => [
    Buffer.from(new Int32Array(128).map((_, row) => first + row).buffer),
    ...columns.map((value) => Buffer.from(new Uint16Array(128).fill(value).buffer)),
  ]);
  const path = join(scratchFolder(), "stim.rhd");
  writeFileSync(path, Buffer.concat([rhs.bytes(), ...blocks]));
  const recording = await openRecording(path);
  expect(recording).toMatchObject({
    samples: 256,
    warnings: [],
    header: { actual: { upperHz: 4 }, stimulation: { dcAmplifierSaved: true } },
  });
  expect([...(await recording.read({ start: 255 })).values]).toEqual([10, -10]);
  expect((await recording.readPhysical({ type: "adc", start: 255 })).values[0]).toBeCloseTo(1);
  expect((await recording.read({ type: "digitalIn", start: 255 })).values[0]).toBe(1);
  expect(() => serialiseHeader(recording.header)).toThrow(".rhs");
});

test.for([
  { start: -1 },
  { samples: 1.5 },
  { start: Number.NaN },
  { channels: ["B-000"] },
  { channels: [16] },
  { type: "dac" },
])("the window %o is refused", async (window) => {
  const recording = await openRecording(record([[0, 60]]).path);
  await expect(recording.read(window)).rejects.toMatchObject({ code: "bad-value" });
});
