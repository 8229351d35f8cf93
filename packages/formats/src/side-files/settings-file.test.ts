import { readFileSync } from "node:fs";
import { applyPatch, compareSettings, DEFAULT_SETTINGS } from "@rigdeck/protocol";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { hasReference, referencePath } from "../../../../test/support/reference.ts";
import { FormatError } from "../format-error.ts";
import { parseIsf, serialiseIsf } from "./isf.ts";
import { readSettingsFile } from "./settings-file.ts";
import { writeSettingsJson } from "./settings-json.ts";
import { writeSettingsIsf } from "./settings-to-isf.ts";
import { TEXT_FORMS, utf8 } from "./testing/saved-forms.ts";

const patch = {
  sampling: { rateHz: 10_000 / 3, lowerHz: 0.3, upperHz: 1500, dspEnabled: false },
  ports: { B: { cableDelay: 4, outputFollowsLine: 7 } },
  channels: {
    "B-003": { enabled: false, customName: "Größe", customOrder: 9, thresholdMicrovolts: -70 },
    "B-004": { scopeTrigger: "falling", scopeLine: 3 },
    "DIN-02": { enabled: true },
  },
  saving: { layout: "per-channel", baseName: "mouse 12", splitMinutes: 15, digitalOut: true },
  notes: { 2: "left – CA1" },
  display: { notchHz: 50, highPassHz: 312.5 },
  dacs: { 8: { channel: "B-001", thresholdMicrovolts: -200 } },
  audio: { gain: 3, highPassHz: 312.5 },
  fastSettle: { mode: "follow", line: 9 },
  trigger: { source: "analog", input: 3, polarity: "low", leadInSeconds: 5, afterSeconds: 7 },
} as const;
const settings = applyPatch(DEFAULT_SETTINGS, patch);
const chips = [{ port: "B", amplifiers: 16 }] as const;
const isf = () => parseIsf(writeSettingsIsf(settings, chips).bytes);

describe("JSON", () => {
  test.each(TEXT_FORMS)("reads the same with %s", (form, save) => {
    const text = new TextDecoder().decode(writeSettingsJson(patch));
    expect(readSettingsFile(save(text))).toEqual({
      settings: patch,
      warnings: form.includes("code page") ? [expect.stringContaining("UTF-8")] : [],
    });
  });

  test("may be bare, in another letter case, and with numbers and flags as text", () => {
    const text = `{"SAMPLING": {"Lower_Hz": "0,5", "dspenabled": "No"}, "Saving": {"layout": "Per-Signal", "baseName": "m1"},
      "channels": {"a-001": {"Enabled": 0}}, "dacs": {"1": {"channel": "a-001"}}}`;
    expect(readSettingsFile(utf8(text)).settings).toEqual({
      sampling: { lowerHz: 0.5, dspEnabled: false },
      saving: { layout: "per-signal", baseName: "m1" },
      channels: { "A-001": { enabled: false } },
      dacs: { 1: { channel: "A-001" } },
    });
  });

  test.each([
    ['{"sampling": {"rateHz": 44100}}', /sampling.rateHz: the board has no rate of 44100/],
    ['{"sampling": {"upperHz": "7,500"}}', /sampling.upperHz/],
    ['{"outputs": {"comparators": true}}', /"outputs"/],
    ['{"notes": {}, "Notes": {}}', /sets "notes" twice/],
    ['{"version": 2, "settings": {}}', /update Rigdeck/],
    ['{"notes": {"1": "cut', /not valid JSON/],
    ["<IntanRHX/>", /neither an .isf nor a JSON object/],
  ])("refuses %s", (text, message) => {
    expect(() => readSettingsFile(utf8(text))).toThrow(message);
  });

  test("refuses nesting without end", () => {
    const text = `{"probe": ${"[".repeat(200_000)}${"]".repeat(200_000)}}`;
    expect(() => readSettingsFile(utf8(text))).toThrow(/probe/);
  });
});

describe(".isf", () => {
  test("brings back every setting that was written", () => {
    const { bytes, warnings } = writeSettingsIsf(settings, chips);
    const other = applyPatch(DEFAULT_SETTINGS, { channels: { "B-000": { customName: "stale" } } });
    expect(compareSettings(applyPatch(other, readSettingsFile(bytes).settings), settings)).toEqual([]);
    expect(warnings).toEqual([]);
  });

  test("says what it has no place for", () => {
    const probe = [{ channel: "B-000", xMicrometres: 0, yMicrometres: 0 }];
    expect(writeSettingsIsf({ ...settings, probe }, []).warnings.join()).toMatch(/probe map.*not attached/);
  });

  test("of an older version leaves the later settings as they are", () => {
    const read = readSettingsFile(serialiseIsf({ ...isf(), version: { major: 1, minor: 1 } })).settings;
    expect(read.saving).toEqual({ baseName: "mouse 12", splitMinutes: 15, temperature: false });
    expect(read.display).toEqual({ notchHz: 50 });
  });

  test("with an impossible value carries over the rest", () => {
    const { settings: read, warnings } = readSettingsFile(
      serialiseIsf({ ...isf(), upperHz: 90_000, sampleRateIndex: 40 }),
    );
    expect(read.sampling).toEqual({ lowerHz: 0.3, dspEnabled: false, dspCutoffHz: 1 });
    expect(warnings).toContain("sampling.upperHz was not carried over: must be from 100 to 20000 Hz.");
  });

  test("cut or changed at any byte gives settings or a named error", () => {
    const bytes = serialiseIsf(isf());
    const place = fc.nat(bytes.length - 1);
    const property = fc.property(place, fc.nat(255), fc.boolean(), (at, byte, cut) => {
      try {
        expect(
          readSettingsFile(cut ? bytes.subarray(0, at) : bytes.with(at, byte)).settings.sampling,
        ).toBeDefined();
        expect(cut).toBe(false);
      } catch (error) {
        if (!(error instanceof FormatError)) throw error;
      }
    });
    fc.assert(property, { seed: 4, numRuns: 400 });
  });
});

describe.skipIf(!hasReference)("an .isf from Intan's program", () => {
  const stored = (path: string) => readFileSync(referencePath(path));

  test.each([
    "vectors/files/settings/default.isf",
    "vectors/files/settings/custom.isf",
    "corpus/side-files/use_this_configuration.isf",
  ])("%s is written back byte for byte", (path) => {
    expect(serialiseIsf(parseIsf(stored(path)))).toEqual(stored(path));
  });

  test("with its defaults is the one that our defaults give", () => {
    const bytes = stored("vectors/files/settings/default.isf");
    const { settings: read, warnings } = readSettingsFile(bytes);
    expect([compareSettings(DEFAULT_SETTINGS, applyPatch(DEFAULT_SETTINGS, read)), warnings]).toEqual([
      [],
      [],
    ]);
    expect(parseIsf(writeSettingsIsf(DEFAULT_SETTINGS, [{ port: "A", amplifiers: 32 }]).bytes)).toEqual(
      parseIsf(bytes),
    );
  });

  test("carries a lab's settings over and names the rest", () => {
    const { settings: read, warnings } = readSettingsFile(stored("vectors/files/settings/custom.isf"));
    expect(read).toMatchObject({
      sampling: { rateHz: 25_000, lowerHz: 10, upperHz: 5000, dspEnabled: false, dspCutoffHz: 2.5 },
      ports: { A: { cableDelay: null, outputFollowsLine: 3 }, B: { cableDelay: 5, outputFollowsLine: null } },
      channels: { "A-000": { customName: "zeta", customOrder: 35 } },
      saving: {
        layout: "per-signal",
        splitMinutes: 15,
        baseName: "mouse12",
        temperature: true,
        digitalOut: true,
      },
      notes: { 3: "海馬" },
      display: { notchHz: 50, highPassHz: 312.5 },
      impedance: { frequencyHz: 1100 },
      dacs: {
        2: { channel: "C-040", thresholdMicrovolts: 120 },
        3: { channel: null },
        4: { thresholdMicrovolts: -6389 },
      },
      audio: { gain: 3, noiseSlicer: 17, lockToSelected: true },
      fastSettle: { mode: "follow", line: 9 },
    });
    expect(warnings.join()).toMatch(/never turns comparators on.*±6389.*folder data.*scales.*impedances/);
  });
});
