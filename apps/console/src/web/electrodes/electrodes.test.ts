import { expect, test } from "vitest";
import { guessDate } from "./file-date.ts";
import { IMPEDANCE, NOISE, trendOf } from "./trends.ts";

const trend = (kind, ...values) =>
  trendOf(
    values.map((value) => ({ utcMs: 0, values: [value] })),
    0,
    kind,
  );

test("an electrode is held to its first values, of which one may be off", () => {
  expect(trend(IMPEDANCE, 9e6, 5e5, 6e5, null, 7e5)).toEqual({
    baseline: 6e5,
    latest: 7e5,
    concern: undefined,
  });
  expect(trend(IMPEDANCE, 5e5, 2e6).concern).toMatch(/^Impedance is 4.0 times/);
  expect(trend(IMPEDANCE, 5e5, 5e4).concern).toMatch(/^Impedance is down to 1\/10/);
  expect(trend(NOISE, 8, 9, 17).concern).toBe("Noise is 2.1 times what it was.");
  expect(trend(NOISE, 8, 0).concern).toBe("It has gone nearly silent.");
  expect([trend(NOISE, 0, 0).concern, trend(NOISE, 50).concern, trend(NOISE, null)]).toEqual([
    undefined,
    undefined,
    undefined,
  ]);
});

test.each([
  ["imp_190514_182832.csv", "2019-05-14T18:28"],
  ["rat 7 2019-05-14.csv", "2019-05-14T12:00"],
  ["20190514-0905 (copy).csv", "2019-05-14T09:05"],
  ["rat12_190231.csv", "2020-01-02T03:04"],
  ["probe 991231.csv", "2020-01-02T03:04"],
  ["impedances.csv", "2020-01-02T03:04"],
])("%s is taken to be from %s", (name, local) => {
  expect(guessDate({ name, lastModified: Date.parse("2020-01-02T03:04") }).local).toBe(local);
});
