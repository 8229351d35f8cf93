import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { hasReference, referenceJson, referencePath } from "../../../../test/support/reference.ts";
import { readImpedanceCsv, writeImpedanceCsv } from "./impedance-csv.ts";
import { TABLE_FORMS, utf8 } from "./testing/saved-forms.ts";

const first = { nativeName: "B-004", customName: "Größe–1", port: "Port B", enabled: true };
const table = {
  frequencyHz: 476.19,
  channels: [
    { ...first, magnitudeOhms: 125_000, phaseDegrees: -60 },
    { ...first, nativeName: "B-005", customName: "B-005", enabled: false, magnitudeOhms: 0, phaseDegrees: 0 },
  ],
};
const textOf = (written: typeof table) => new TextDecoder().decode(writeImpedanceCsv(written));
const text = textOf(table).replaceAll("\r", "");
const named = (customName: string) => ({ ...table, channels: [{ ...table.channels[0], customName }] });

test("writes the series resistance and capacitance, and an unmeasured channel as Intan does", () => {
  expect(text.split("\n").slice(1)).toEqual([
    "B-004,Größe–1,Port B,1,1.25e+05,-60,6.25e+04,3.09e-09",
    "B-005,B-005,Port B,0,0.00e+00,0,0.00e+00,-inf",
    "",
  ]);
});

test.each(TABLE_FORMS)("reads the same with %s", (_, save) => {
  expect(readImpedanceCsv(save(text))).toMatchObject(table);
});

test("says when it had to guess the code page", () => {
  expect(readImpedanceCsv(Buffer.from(text.replace("–", ""), "latin1")).warnings).toEqual([
    expect.stringContaining("save it as UTF-8"),
  ]);
  expect(readImpedanceCsv(utf8(text)).warnings).toEqual([]);
});

test("reads a flag that a spreadsheet has put in exponent form", () => {
  expect(readImpedanceCsv(utf8(text.replace("B,1,", "B,1.00E+00,")))).toMatchObject(table);
});

test.each(["=1+1", "+A1", "-2", "@SUM(A1)"])("the name %s stays text in a spreadsheet", (name) => {
  expect(textOf(named(name))).toContain(`B-004,'${name},Port B`);
});

test("any name comes back as it was written", () => {
  const names = fc.string({ unit: fc.constantFrom(..."=+-@'\",; a1海"), minLength: 1 });
  const property = fc.property(names, (name) => {
    fc.pre(name === name.trim());
    expect(readImpedanceCsv(writeImpedanceCsv(named(name)))).toMatchObject(named(name));
  });
  fc.assert(property, { seed: 4, numRuns: 300 });
});

test.each(["tet1,a,b", '"deep', '2" down'])("reads the unquoted name %s", (name) => {
  const { channels } = readImpedanceCsv(utf8(text.replace("Größe–1", name)));
  expect(channels).toEqual([{ ...table.channels[0], customName: name }, table.channels[1]]);
});

test.each([
  ["a word for a number", text.replace("1.25e+05", "high"), /line 2 .* magnitude is "high"/],
  ["a row cut short", text.slice(0, text.indexOf(",-60")), /line 2 .* phase is ""/],
  ["a channel twice", text.replace("B-005", "B-004"), /line 3 .* B-004 appears a second time/],
  ["no frequency", text.replaceAll(" at 476.19 Hz", ""), /frequency is missing/],
  ["another table", "channel,x,y\n0,0,0\n", /no rows under the titles/],
  ["a workbook", "PK\x03\x04\x14\x00\x06\x00", /not a text file/],
  ["a huge file", "x".repeat(5_000_000), /larger than 4 MiB/],
])("refuses %s", (_, bad, message) => {
  expect(() => readImpedanceCsv(utf8(bad))).toThrow(message);
});

describe.skipIf(!hasReference)("files from Intan's software", () => {
  test("the unrounded values of a header give the same table", () => {
    const bytes = readFileSync(referencePath("vectors/files/impedances.csv"));
    const [{ path }] = referenceJson("vectors/files/index.json").filter(({ path }) =>
      /^two-ports/.test(path),
    );
    const { groups } = referenceJson("vectors/files", path.replace(".rhd", ".expected.json"));
    const records = groups.flatMap((group) => group.channels);
    const { frequencyHz, channels } = readImpedanceCsv(bytes);
    const unrounded = channels.map((channel) => {
      const record = records.find(({ nativeName }) => nativeName === channel.nativeName);
      return { ...channel, magnitudeOhms: record.impedanceMagnitude, phaseDegrees: record.impedancePhase };
    });
    const ours = textOf({ frequencyHz, channels: unrounded });
    expect(ours.replace(/[\r"]/g, "")).toBe(bytes.toString());
  });

  test("a lab's table of 256 electrodes is read", () => {
    const { channels } = readImpedanceCsv(readFileSync(referencePath("corpus/side-files/impedance.csv")));
    const ohms = channels.map((channel) => channel.magnitudeOhms);
    expect([ohms.length, Math.min(...ohms), Math.max(...ohms)]).toEqual([256, 1460, 6_780_000]);
  });
});
