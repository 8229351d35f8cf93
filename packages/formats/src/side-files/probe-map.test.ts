import { expect, test } from "vitest";
import { readProbeMap, wireProbe } from "./probe-map.ts";
import { TABLE_FORMS, TEXT_FORMS, utf8 } from "./testing/saved-forms.ts";

const site = (channel: string | number, xMicrometres: number, yMicrometres: number) => ({
  channel,
  xMicrometres,
  yMicrometres,
});
const read = (text: string) => readProbeMap(utf8(text));
const probeinterface = (...probes: object[]) =>
  JSON.stringify({ specification: "probeinterface", probes }, null, 1);

test.each(TABLE_FORMS)("a CSV reads the same with %s", (_, save) => {
  const bytes = save("channel,x (µm),y (µm)\nA-000,-21.65,0\na-001,1.125,1250\n");
  expect(readProbeMap(bytes)).toEqual([site("A-000", -21.65, 0), site("A-001", 1.125, 1250)]);
});

test.each([
  ["no titles", "3,10,1250.5\n"],
  ["other columns in another order", "shank,Y,X,Channel\n1,1250.5,10,3\n"],
  ["grouped digits", "ch;x;y\n3;10;1.250,5\n"],
  ["millimetres", "channel,x_mm,y_mm\n3,0.01,1.2505\n"],
])("a CSV may have %s", (_, text) => {
  expect(read(text)).toEqual([site(3, 10, 1250.5)]);
});

test.each(TEXT_FORMS)("probeinterface JSON gives the wired contacts of every probe, with %s", (_, save) => {
  const text = probeinterface(
    {
      si_units: "um",
      contact_positions: [
        [0, 0],
        [0, 25],
        [0, 50],
      ],
      device_channel_indices: [2, -1, 0],
    },
    { si_units: "mm", contact_positions: [[0.2, 0.5, 9]], device_channel_indices: [1] },
  );
  expect(readProbeMap(save(text))).toEqual([site(2, 0, 0), site(0, 0, 50), site(1, 200, 500)]);
});

test.each([
  ["a number that could be two", "channel;x;y\n0;0;1,250\n", /line 2 .* "1,250" could/],
  ["decimal commas between commas", "channel,x,y\n0,1,5,20\n", /line 2 .* more cells than columns/],
  ["a missing coordinate", "channel,x,y\n0,1\n", /line 2 .* y is ""/],
  ["a row of sums", "channel,x,y\n0,1,2\nTotal,1,2\n", /line 3 .* "Total" is no channel/],
  ["no sites", "channel,x,y\n", /wires no site/],
  ["positions without channels", "0,0\n0,25\n", /neither probeinterface JSON nor a table/],
  ["a probe without wiring", probeinterface({ contact_positions: [[0, 0]] }), /device_channel_indices/],
  ["other JSON", '{"chanMap": [0]}', /"probes" is missing/],
  ["broken JSON", '{\n"probes": [],\n}', /not valid JSON at line 3/],
])("refuses %s", (_, text, message) => {
  expect(() => read(text)).toThrow(message);
});

test("numbers count the amplifier channels in file order, from 0", () => {
  const names = ["A-010", "A-013"];
  expect(wireProbe([site(1, 5, 6), site("A-010", 7, 8)], names)).toEqual([
    site("A-013", 5, 6),
    site("A-010", 7, 8),
  ]);
  expect(() => wireProbe([site(2, 0, 0)], names)).toThrow(/count from 0/);
  expect(() => wireProbe([site(0, 0, 0), site("A-010", 0, 1)], names)).toThrow(/two sites on A-010/);
});
