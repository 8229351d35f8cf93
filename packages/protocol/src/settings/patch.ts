import { z } from "zod";
import { check, RigdeckError } from "../rigdeck-error.ts";
import { channelSettings } from "./channel-settings.ts";
import { DEFAULT_SETTINGS, Settings } from "./settings.ts";

type DeepPartial<T> = T extends unknown[] ? T : T extends object ? { [K in keyof T]?: DeepPartial<T[K]> } : T;
type Tree = Record<string, unknown>;

function deepPartial(schema: z.ZodType): z.ZodType {
  if (!(schema instanceof z.ZodObject)) return schema;
  const fields = Object.entries<z.ZodType>(schema.shape).map(([key, field]) => [
    key,
    deepPartial(field).optional(),
  ]);
  return z.strictObject(Object.fromEntries(fields));
}

/** Any part of the settings. Objects merge into what is there; lists and values replace it. */
export type SettingsPatch = DeepPartial<Settings>;
export const SettingsPatch = deepPartial(Settings) as z.ZodType<SettingsPatch, SettingsPatch>;

const isTree = (value: unknown): value is Tree =>
  typeof value === "object" && value !== null && !Array.isArray(value);

function merge(base: unknown, patch: unknown): unknown {
  if (patch === undefined) return base;
  if (!isTree(patch)) return patch;
  const tree = isTree(base) ? base : {};
  const changed = Object.entries(patch).map(([key, value]) => [key, merge(tree[key], value)]);
  return { ...tree, ...Object.fromEntries(changed.filter(([, value]) => value !== undefined)) };
}

/** The settings after a patch. Fails with `bad-value`, naming the field and its range. */
export function applyPatch(settings: Settings, patch: SettingsPatch): Settings {
  const next = check(Settings, merge(settings, patch));
  const { lowerHz, upperHz } = next.sampling;
  if (lowerHz >= upperHz) {
    const message = `The lower bandwidth (${lowerHz} Hz) must be below the upper bandwidth (${upperHz} Hz).`;
    throw new RigdeckError("bad-value", message);
  }
  return next;
}

/** Stored settings, with the default for any field that was added after they were written. */
export const StoredSettings = z.preprocess((stored) => merge(DEFAULT_SETTINGS, stored), Settings);

export interface SettingDifference {
  /** Dotted, like `sampling.rateHz` or `channels.A-007.enabled`. */
  path: string;
  from: unknown;
  to: unknown;
}

function differences(from: unknown, to: unknown, path: string[]): SettingDifference[] {
  if (isTree(from) && isTree(to)) {
    return Object.keys(to).flatMap((key) => differences(from[key], to[key], [...path, key]));
  }
  return JSON.stringify(from) === JSON.stringify(to) ? [] : [{ path: path.join("."), from, to }];
}

/** Every value that differs. A channel that is not listed counts as having its defaults. */
export function compareSettings(from: Settings, to: Settings): SettingDifference[] {
  const names = Object.keys({ ...from.channels, ...to.channels }).sort();
  const filled = (settings: Settings) => ({
    ...settings,
    channels: Object.fromEntries(names.map((name) => [name, channelSettings(settings, name)])),
  });
  return differences(filled(from), filled(to), []);
}

/** The patch that sets one value, given its dotted path. Fails with `bad-value`. */
export function patchAt(path: string, value: unknown): SettingsPatch {
  return check(
    SettingsPatch,
    path.split(".").reduceRight((inner, key) => ({ [key]: inner }), value),
  );
}

/** A settings file or an exported preset, as JSON. A bare patch is accepted where this is. */
export const SettingsDocument = z.object({ version: z.literal(1), settings: SettingsPatch });
export type SettingsDocument = z.infer<typeof SettingsDocument>;
