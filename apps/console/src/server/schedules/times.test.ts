import { expect, test } from "vitest";
import { parseZone } from "./lab-zone.ts";
import { parseMoment } from "./times.ts";

const lab = { nowUtcMs: Date.parse("2026-03-02T12:00+01:00"), zone: "Europe/Berlin" };

test.each([
  "2026-03-02T22:00",
  " 2026-3-2 22:00:00 ",
  "2026/03/02, 10 PM",
  "2026‑03‑02\u00a022:00",
  "２０２６-０３-０２ ２２：００",
  "2026-03-02T21:00:00.000Z",
  "2026-03-02 16:00 -0500",
  "22:00",
])("%j is this evening", (text) => {
  expect(parseMoment(text, lab)).toBe(Date.parse("2026-03-02T21:00Z"));
});

test("a time of day that has passed means tomorrow", () => {
  expect(parseMoment("6:30", lab)).toBe(Date.parse("2026-03-03T05:30Z"));
});

test.each([
  ["03/04", "ambiguous, as either number could be the month: type 2026-03-04 or 2026-04-03"],
  ["1/4 22:00", "type 2027-01-04 or 2026-04-01"],
  ["3.4.2027 22:00", "type 2027-03-04 or 2027-04-03"],
  ["25/12/2026 22:00", "type the year first"],
  ["tonight", "type the year first"],
  ["", "type the year first"],
  ["2026-02-29T22:00", "There is no date 2026-02-29"],
  ["2026-03-04", "has no time of day"],
  ["2026-03-04T24:30", "is not a time of day"],
  ["2026-03-29T02:30", "02:30 does not exist on 2026-03-29 in Europe/Berlin, because the clocks go forward"],
  ["2026-10-25T02:30", "type 02:30+02:00 for the first or 02:30+01:00 for the second"],
])("%j is refused with its cause", (text, cause) => {
  expect(() => parseMoment(text, lab)).toThrow(cause);
});

test("a zone is taken by its name, and never as an offset or abbreviation", () => {
  expect([" europe/berlin", "America/New York", "UTC"].map(parseZone)).toEqual([
    "Europe/Berlin",
    "America/New_York",
    "UTC",
  ]);
  for (const text of ["+01:00", "BST", "Europe/Atlantis", ""])
    expect(() => parseZone(text)).toThrow("is not the name of a time zone");
});
