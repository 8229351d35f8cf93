import { expect, test } from "vitest";
import { formatBytes, formatDuration, formatOhms } from "./format.ts";
import { parseDuration, parseQuantity } from "./quantities.ts";

test.each([
  "7500",
  "7.5k",
  "7,5 kHz",
  " 7.5 KHZ ",
  "7 500",
  "7\u202f500 Hz",
  "7'500",
  "7.5 kS/s",
  "7.5e3",
  "7,500.0",
  "７５００",
])("%j is 7500 Hz", (text) => expect(parseQuantity(text, "Hz")).toBe(7500));

test.each(["-70", "−70 µV", "-70uV", "-0,07 mV", "-70 μV"])("%j is -70 µV", (text) => {
  expect(parseQuantity(text, "µV")).toBe(-70);
});

test("a comma that could be either separator is not guessed at", () => {
  expect(() => parseQuantity("7,500", "Hz")).toThrow("could mean 7500 or 7.5");
  expect(parseQuantity("0,125", "Hz")).toBe(0.125);
});

test.each(["", "fast", "7.5.1", "7 kg", "1e999", "0x10", "k"])("%j is no frequency", (text) => {
  expect(() => parseQuantity(text, "Hz")).toThrow("is not a number of Hz");
});

test.each(["5400s", "90m", "90 min", "1.5h", "1,5 H", "1h30m", "1 hour 30 minutes", "1:30:00"])(
  "%j is 5400 s",
  (text) => {
    expect(parseDuration(text)).toBe(5400);
  },
);

test.each(["", "90", "-5s", "1h30", "5 parsecs", "1:30"])("%j is no duration", (text) => {
  expect(() => parseDuration(text)).toThrow("is not a duration");
});

test("figures round before they pick their unit", () => {
  expect([0, 999, 999_999, 4.7e13].map(formatBytes)).toEqual(["0 B", "999 B", "1 MB", "47 TB"]);
  expect(formatOhms(83_600)).toBe("83.6 kΩ");
  expect([0, 0.25, 59.99, 125, 3599.9, 41_400, 273_600].map(formatDuration)).toEqual([
    "0 s",
    "250 ms",
    "1 min",
    "2 min 5 s",
    "1 h",
    "11 h 30 min",
    "3 d 4 h",
  ]);
});
