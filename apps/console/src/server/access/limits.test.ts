import { afterEach, expect, test, vi } from "vitest";
import { Places, Rate } from "./limits.ts";

afterEach(() => vi.useRealTimers());

test("a rate allows a burst, says how long to wait, and saves up no more than a burst", () => {
  vi.useFakeTimers();
  const rate = new Rate({ burst: 3, perSecond: 1 / 20 }, "Too many");
  const take = (times: number) => () => Array.from({ length: times }, () => rate.take("a"));
  take(3)();
  vi.advanceTimersByTime(5000);
  expect(take(1)).toThrow("Too many: try again in 15 s.");
  rate.take("b");
  rate.giveBack("a");
  take(1)();
  vi.advanceTimersByTime(3_600_000);
  take(3)();
  expect(take(1)).toThrow("try again in 20 s");
});

test("a place that is freed can be taken again", () => {
  const places = new Places(1, "sockets");
  const free = places.take("a");
  places.take("b");
  expect(() => places.take("a")).toThrow("1 sockets at most");
  free();
  places.take("a");
});
