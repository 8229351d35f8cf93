import { LAYOUTS, readSettingsFile } from "@rigdeck/formats";
import { parseDuration, parseQuantity, SettingsPatch } from "@rigdeck/protocol";
import { UsageError } from "../terminal/failure.ts";
import { warn } from "../terminal/output.ts";
import type { SettingsFlags } from "./board-options.ts";
import { readSmallFile } from "./small-file.ts";

/** A wrong value is blamed on the flag that was typed, not on the setting behind it. */
const FLAG_OF: Record<string, string> = {
  "sampling.rateHz": "--rate",
  "sampling.lowerHz": "--lower",
  "sampling.upperHz": "--upper",
  "sampling.dspCutoffHz": "--dsp",
  "saving.splitMinutes": "--split",
  "saving.baseName": "--name",
  "impedance.frequencyHz": "--frequency",
};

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

function layout(text: string | undefined) {
  if (text === undefined) return undefined;
  const known = LAYOUTS.find((name) => name === text.trim().toLowerCase());
  if (known) return known;
  throw new UsageError(`--layout cannot be "${text}"; choose from ${LAYOUTS.join(", ")}.`);
}

function checked(settings: unknown): SettingsPatch {
  const result = SettingsPatch.safeParse(settings);
  if (result.success) return result.data;
  const { path, message } = result.error.issues[0]!;
  const setting = path.join(".");
  throw new UsageError(`${FLAG_OF[setting] ?? setting}: ${message.replace(/\.?$/, ".")}`);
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
    layout: layout(flags.layout),
    splitMinutes: splitMinutes(flags.split),
    baseName: flags.name,
  };
  return checked({
    ...file,
    sampling: { ...given({ rateHz: defaultRateHz }), ...file.sampling, ...given(sampling) },
    saving: { ...file.saving, ...given(saving) },
    impedance: { ...file.impedance, ...given({ frequencyHz: hertz(flags.frequency) }) },
  });
}
