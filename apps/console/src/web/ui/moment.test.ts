import { expect, test } from "vitest";
import { formatClock, formatMoment, labOffsetMs, setLabZone, utcMsOfReading } from "./moment.ts";

test("a moment reads as on the lab's clocks, whatever zone it was written in", () => {
  setLabZone("Asia/Tokyo");
  expect(formatMoment("2026-03-04T16:30:05+01:00")).toBe("5 Mar 2026, 00:30:05");
  expect(formatClock(Date.parse("2026-03-04T15:30:05.999Z"))).toBe("00:30:05");
});

test("a time from a file's name stays as it is, even in an hour that the lab's clocks skip", () => {
  setLabZone("Europe/Berlin");
  expect(formatMoment("2026-03-29T02:30:00")).toBe("29 Mar 2026, 02:30:00");
});

test("readings and moments follow a change of the lab's clocks", () => {
  setLabZone("America/Detroit");
  const changeUtcMs = Date.parse("2026-03-08T07:00Z");
  expect([changeUtcMs - 1, changeUtcMs].map((utcMs) => labOffsetMs(utcMs) / 3_600_000)).toEqual([-5, -4]);
  expect(utcMsOfReading("2026-03-08T01:30")).toBe(Date.parse("2026-03-08T06:30Z"));
  expect(utcMsOfReading("2026-03-08T03:30")).toBe(Date.parse("2026-03-08T07:30Z"));
});
