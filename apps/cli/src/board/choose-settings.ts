import { readSettingsFile } from "@rigdeck/formats";
import { check, parseDuration, parseQuantity, SettingsPatch } from "@rigdeck/protocol";
import { warn } from "../terminal/output.ts";
import type { SettingsFlags } from "./board-options.ts";
import { readSmallFile } from "./small-file.ts";

const hertz = (text: string | undefined) => (text === undefined ? undefined : parseQuantity(text, "Hz"));

function offsetRemoval(text: string | undefined) {
  if (text === undefined) return {};
  const off = /^(off|none|no|0)$/i.test(text.trim());
  return off ? { dspEnabled: false } : { dspEnabled: true, dspCutoffHz: hertz(text) };
}

function splitMinutes(text: string | undefined) {
  if (text === undefined) return undefined;
  return /^\s*\d+\s*$/.test(text) ? Number(text) : parseDuration(text) / 60;
}

function given<T extends object>(values: T): Partial<T> {
  return Object.fromEntries(Object.entries(values).filter(([, value]) => value !== undefined)) as Partial<T>;
}

/** The settings that the flags ask for: `defaultRateHz`, overruled by the file, overruled by single flags. */
export async function chooseSettings(flags: SettingsFlags, defaultRateHz?: number): Promise<SettingsPatch> {
  const { settings: file = {}, warnings = [] } = flags.settings
    ? readSettingsFile(await readSmallFile(flags.settings))
    : {};
  warnings.forEach(warn);
  const sampling = {
    rateHz: hertz(flags.rate),
    lowerHz: hertz(flags.lower),
    upperHz: hertz(flags.upper),
    ...offsetRemoval(flags.dsp),
  };
  const saving = {
    layout: flags.layout?.trim().toLowerCase(),
    splitMinutes: splitMinutes(flags.split),
    baseName: flags.name,
  };
  return check(SettingsPatch, {
    ...file,
    sampling: { ...given({ rateHz: defaultRateHz }), ...file.sampling, ...given(sampling) },
    saving: { ...file.saving, ...given(saving) },
    impedance: { ...file.impedance, ...given({ frequencyHz: hertz(flags.frequency) }) },
  });
}
