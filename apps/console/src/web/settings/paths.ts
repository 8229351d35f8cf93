import { channelSettings, Settings } from "@rigdeck/protocol";
import { z } from "zod";

type Paths<Tree, Value> = {
  [Key in keyof Tree & (string | number)]: Tree[Key] extends Value
    ? `${Key}`
    : Tree[Key] extends object
      ? `${Key}.${Paths<Tree[Key], Value>}`
      : never;
}[keyof Tree & (string | number)];

/** The dotted paths of the settings whose values are of this type. */
export type SettingPath<Value> = Paths<Omit<Settings, "channels" | "probe">, Value>;

/** The value at a dotted path. A channel that is not listed has its defaults. */
export function settingAt(settings: Settings, path: string): unknown {
  const [part, channel, ...rest] = path.split(".");
  const inner = (tree: unknown, key: string) => (tree as Record<string, unknown>)[key];
  return part === "channels" && channel
    ? rest.reduce(inner, channelSettings(settings, channel))
    : path.split(".").reduce(inner, settings);
}

/** What the schema allows for a number, so that no field can name another range than the rig does. */
export function rangeAt(path: SettingPath<number | null>) {
  const field = path
    .split(".")
    .reduce<z.core.$ZodType>((tree, key) => (tree as z.ZodObject).shape[key], Settings);
  const nullable = field instanceof z.ZodNullable;
  const { minValue, maxValue, format } = (nullable ? field.unwrap() : field) as z.ZodNumber;
  return { min: minValue!, max: maxValue!, whole: format === "safeint", nullable };
}
