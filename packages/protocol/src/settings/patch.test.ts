import { expect, test } from "vitest";
import { applyPatch, compareSettings, patchAt, StoredSettings } from "./patch.ts";
import { DEFAULT_SETTINGS } from "./settings.ts";

test("a patch changes what it names and leaves the rest", () => {
  const named = applyPatch(DEFAULT_SETTINGS, { channels: { "A-001": { customName: "CA1" } } });
  const next = applyPatch(named, { channels: { "A-001": { enabled: false } }, sampling: { rateHz: 3333 } });
  expect(next.channels).toEqual({ "A-001": { customName: "CA1", enabled: false } });
  expect(compareSettings(named, next)).toEqual([
    { path: "sampling.rateHz", from: 20_000, to: 10_000 / 3 },
    { path: "channels.A-001.enabled", from: true, to: false },
  ]);
});

test("spelling out a channel's default is no difference", () => {
  const next = applyPatch(DEFAULT_SETTINGS, {
    channels: { "A-001": { enabled: true }, "ADC-00": { enabled: false } },
  });
  expect(compareSettings(DEFAULT_SETTINGS, next)).toEqual([]);
});

test.each([
  ["sampling.rateHz", 44_100, /no rate of 44100 S\/s; choose from 1000, .*30000/],
  ["sampling.lowerHz", 0, /sampling.lowerHz: must be from 0.1 to 500 Hz/],
  ["saving.baseName", "../x", /none of/],
  ["sampling.speed", 1, /speed/],
])("%s = %j is refused with the cause", (path, value, message) => {
  expect(() => patchAt(path, value)).toThrow(message);
});

test("a band that is upside down is refused", () => {
  expect(() => applyPatch(DEFAULT_SETTINGS, { sampling: { lowerHz: 400, upperHz: 300 } })).toThrow(
    "must be below",
  );
});

test("stored settings that lack a field get its default", () => {
  expect(StoredSettings.parse({ sampling: { rateHz: 30_000 } }).sampling).toEqual({
    ...DEFAULT_SETTINGS.sampling,
    rateHz: 30_000,
  });
});
