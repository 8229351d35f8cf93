import { DEFAULT_SETTINGS } from "@rigdeck/protocol";
import { expect, test } from "vitest";
import { patchFrom, rowsOf } from "./setting-paths.ts";

test.each([
  ["sampling.upperHz=7,5kHz", { sampling: { upperHz: 7500 } }],
  ["Sampling.UPPER_HZ = 7.5 k", { sampling: { upperHz: 7500 } }],
  ["sampling.rateHz=30 kS/s", { sampling: { rateHz: 30_000 } }],
  ["sampling.dspEnabled=No", { sampling: { dspEnabled: false } }],
  ["channels.a-007.thresholdMicrovolts=-0.07mV", { channels: { "A-007": { thresholdMicrovolts: -70 } } }],
  ["channels.A-007.customName=CA1", { channels: { "A-007": { customName: "CA1" } } }],
  ["display.notchHz=off", { display: { notchHz: 0 } }],
  ["display.highPassHz=off", { display: { highPassHz: null } }],
  ["ports.b.cableDelay=auto", { ports: { B: { cableDelay: null } } }],
  ["dacs.1.channel=a-003", { dacs: { 1: { channel: "A-003" } } }],
  ["saving.layout=Per Channel", { saving: { layout: "per-channel" } }],
  ["saving.splitMinutes=1h", { saving: { splitMinutes: 60 } }],
  ["notes.1=dose=1,5", { notes: { 1: "dose=1,5" } }],
  ["notes.2=off", { notes: { 2: "off" } }],
])("reads %s", (assignment, patch) => {
  expect(patchFrom([assignment])).toEqual(patch);
});

test.each([
  ["sampling.upperHz=50k", "sampling.upperHz: must be from 100 to 20000 Hz."],
  ["sampling.rateHz=44100", "the board has no rate of 44100"],
  ["sampling.upperHz=7,500", "could mean 7500 or 7.5"],
  ["sampling.upper=5", "choose from rateHz, lowerHz, upperHz"],
  ["sampling=5", "no single value"],
  ["sampling.upperHz", "is not setting=value"],
  ["channels.Z-1.enabled=on", "native name"],
  ["__proto__.x=1", "There is no setting"],
  ["saving.temperature=maybe", "neither on nor off"],
])("refuses %s", (assignment, advice) => {
  expect(() => patchFrom([assignment])).toThrow(
    expect.objectContaining({ code: "bad-value", message: expect.stringContaining(advice) }),
  );
});

test("reads back every value as it shows it", () => {
  const { probe, channels, ...settings } = DEFAULT_SETTINGS;
  const asTheShellPassesThem = rowsOf(settings).map(
    ([path, value]) => `${path}=${value.replaceAll('"', "")}`,
  );
  expect(patchFrom(asTheShellPassesThem)).toEqual(settings);
});
