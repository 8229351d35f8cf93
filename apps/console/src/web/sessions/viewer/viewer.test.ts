import { expect, test } from "vitest";
import { parsePlace, placeQuery } from "./place.ts";
import { within, zoomed } from "./span.ts";
import { clockTime, SESSION_TIME, ticksIn } from "./time-scale.ts";
import { alignmentAt, marksOf } from "./timeline.ts";

const night = { seconds: 28_800, sampleRateHz: 30_000 };
const labels = (from, to, scale) => ticksIn({ from, to }, 4, scale).map(({ label }) => label);

test("a link holds the whole view, and one that was mangled still opens", () => {
  const query =
    "?from=12345.678901&to=12345.679434&channel=B-007&lanes=4&time=clock&scale=100&band=spike&notch=60&highPass=0.5&reference=median&inputs=off&group=off";
  expect(Object.fromEntries(new URLSearchParams(placeQuery(parsePlace(query))))).toEqual(
    Object.fromEntries(new URLSearchParams(query)),
  );
  expect(placeQuery(parsePlace("?from=soon&lanes=1e9&scale=-1&band=x&notch=55&highPass=0&time="))).toBe("");
  expect(parsePlace("?from=90&to=8").span).toEqual({ from: 90, to: 91 });
});

test("zooming keeps the moment under the pointer, and stops at 16 samples and at the session's ends", () => {
  expect(zoomed({ from: 100, to: 200 }, 0.5, 0.2, night)).toEqual({ from: 110, to: 160 });
  const { from, to } = zoomed({ from: 100, to: 200 }, 1e-12, 0, night);
  expect([from, (to - from) * 30_000]).toEqual([100, expect.closeTo(16)]);
  expect(within({ from: 1e6, to: 1e6 + 10 }, night)).toEqual({ from: 28_790, to: 28_800 });
});

test("ticks are round in the time that is shown, from hours to microseconds", () => {
  expect(labels(0, 28_800, SESSION_TIME)).toEqual(["0:00", "2:00:00", "4:00:00", "6:00:00", "8:00:00"]);
  expect(labels(3599.9997, 3600.0003, SESSION_TIME)).toEqual(["59:59.9998", "1:00:00.0000", "1:00:00.0002"]);
  const start = Date.parse("2026-03-28T21:47:10.25Z") / 1000;
  expect(
    labels(
      0,
      1,
      clockTime(start, 0, () => 3600),
    ),
  ).toEqual(["22:47:10.5", "22:47:11.0"]);
  // Central Europe's clocks go from 02:00 to 03:00 in this night.
  const zone = (seconds) => (start + seconds < Date.parse("2026-03-29T01:00Z") / 1000 ? 3600 : 7200);
  expect(labels(0, 14_000, clockTime(start, 0, zone))).toEqual(["23:00", "29 Mar", "01:00", "03:00"]);
});

const recording = (index, startSeconds, firstUtcMs, driftPpm = 0, errorMs = 2) => ({
  ...{ index, startSeconds, firstTimestamp: 0 },
  clock: { firstUtcMs, driftPpm, errorMs },
});

test("another rig is shifted by its late start, its drift, and any restart", () => {
  const own = { recordings: [recording(0, 0, 1_000_000)] };
  const other = { recordings: [recording(0, 0, 1_000_250, 50), recording(1, 20_000, 21_000_250, 0, null)] };
  expect(alignmentAt(own, other, 10_000.25)).toEqual({ shiftSeconds: expect.closeTo(0.25, 6), errorMs: 4 });
  expect(alignmentAt(own, other, 25_000)).toEqual({ shiftSeconds: expect.closeTo(-0.25, 6), errorMs: null });
});

test("a gap of unknown length reaches to the next recording", () => {
  const timeline = {
    sampleRateHz: 1000,
    gaps: [],
    recordings: [recording(0, 0, 0), recording(1, 60, 60_000)],
  };
  const gaps = [
    { recording: 0, firstTimestamp: 2000, samples: 500, cause: "slow disk" },
    { recording: 0, firstTimestamp: 9000, samples: null, cause: "unplugged" },
  ];
  const events = [
    {
      level: "info",
      message: "lights off",
      position: { recording: 1, timestamp: 1500 },
      body: { kind: "marker" },
    },
  ];
  expect(
    marksOf(timeline, { kind: "session", gaps, events }).map(({ kind, from, to }) => [kind, from, to]),
  ).toEqual([
    ["gap", 2, 2.5],
    ["gap", 9, 60],
    ["marker", 61.5, 61.5],
  ]);
});
