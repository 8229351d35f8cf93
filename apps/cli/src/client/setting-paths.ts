import {
  ChannelName,
  check,
  messageOf,
  parseDuration,
  parseQuantity,
  RigdeckError,
  Settings,
  SettingsPatch,
} from "@rigdeck/protocol";
import { z } from "zod";

type Tree = Record<string, unknown>;

const wrong = (message: string) => new RigdeckError("bad-value", message);
const bare = (word: string) => word.toLowerCase().replace(/[\s_-]/g, "");
const isTree = (value: unknown): value is Tree =>
  typeof value === "object" && value !== null && !Array.isArray(value);

function stepInto(schema: z.core.$ZodType, typed: string, path: string[]): [string, z.core.$ZodType] {
  if (schema instanceof z.ZodRecord) {
    return [check(ChannelName, typed.trim().toUpperCase(), `"${typed}"`), schema.valueType];
  }
  const keys = schema instanceof z.ZodObject ? Object.keys(schema.shape) : [];
  const key = keys.find((known) => bare(known) === bare(typed));
  if (key && schema instanceof z.ZodObject) return [key, schema.shape[key]];
  const choices = keys.length > 0 ? `choose from ${keys.join(", ")}` : `${path.join(".")} is a single value`;
  throw wrong(`There is no setting ${[...path, typed].join(".")}: ${choices}.`);
}

/** A dotted path in any case, as the settings spell it, with the schema of what lies there. */
export function findSetting(typed: string): { path: string[]; schema: z.core.$ZodType } {
  const path: string[] = [];
  let schema: z.core.$ZodType = Settings;
  for (const part of typed.split(".")) {
    const [key, inner] = stepInto(schema, part, path);
    path.push(key);
    schema = inner instanceof z.ZodOptional ? inner.unwrap() : inner;
  }
  return { path, schema };
}

/** A setting's name ends in its unit. */
function parseNumber(key: string, text: string): number {
  if (key.endsWith("Minutes") && /[a-z]$/i.test(text)) return parseDuration(text) / 60;
  return parseQuantity(text, key.endsWith("Hz") ? "Hz" : key.endsWith("Microvolts") ? "µV" : "");
}

function parseValue(schema: z.core.$ZodType, key: string, text: string): unknown {
  const word = text.trim().toLowerCase();
  const meansNothing = /^(|null|none|off|auto)$/.test(word);
  if (schema instanceof z.ZodNullable) return meansNothing ? null : parseValue(schema.unwrap(), key, text);
  if (schema instanceof z.ZodNumber) return parseNumber(key, text.trim());
  if (schema instanceof z.ZodLiteral) return word === "off" ? 0 : parseNumber(key, text.trim());
  if (schema instanceof z.ZodEnum)
    return schema.options.find((known) => bare(`${known}`) === bare(word)) ?? word;
  if (schema instanceof z.ZodString) return key === "channel" ? word.toUpperCase() : text;
  if (!(schema instanceof z.ZodBoolean)) {
    throw wrong('it is no single value: name one inside it, or use "rigdeck settings apply".');
  }
  if (/^(true|yes|on|1)$/.test(word)) return true;
  if (/^(false|no|off|0)$/.test(word)) return false;
  throw wrong(`"${text}" is neither on nor off.`);
}

function parseAssignment(assignment: string): { path: string[]; value: unknown } {
  const [, name, text] = /^([^=]+)=(.*)$/s.exec(assignment) ?? [];
  if (name === undefined || text === undefined) {
    throw wrong(
      `"${assignment}" is not setting=value: type it like sampling.upperHz=7.5kHz, without spaces.`,
    );
  }
  const { path, schema } = findSetting(name);
  try {
    return { path, value: parseValue(schema, path.at(-1)!, text) };
  } catch (error) {
    throw wrong(`${path.join(".")}: ${messageOf(error)}`);
  }
}

function withValue(tree: unknown, [key, ...rest]: string[], value: unknown): unknown {
  if (key === undefined) return value;
  const base = isTree(tree) ? tree : {};
  return { ...base, [key]: withValue(base[key], rest, value) };
}

/** The patch that assignments like `sampling.upperHz=7,5kHz` make, on top of `base`. Fails with `bad-value`. */
export function patchFrom(assignments: string[], base: SettingsPatch = {}): SettingsPatch {
  const tree = assignments
    .map(parseAssignment)
    .reduce<unknown>((patch, { path, value }) => withValue(patch, path, value), base);
  return check(SettingsPatch, tree);
}

export function valueAt(tree: unknown, path: string[]): unknown {
  return path.reduce((inner, key) => (isTree(inner) ? inner[key] : undefined), tree);
}

/** A value in the words that `patchFrom` reads. */
export function showValue(value: unknown): string {
  if (Array.isArray(value)) return `(a list of ${value.length})`;
  if (typeof value === "boolean") return value ? "on" : "off";
  return value === "" ? '""' : String(value ?? "none");
}

/** Each value under a tree, with its dotted path. */
export function rowsOf(tree: unknown, path: string[] = []): [string, string][] {
  if (!isTree(tree)) return [[path.join("."), showValue(tree)]];
  return Object.entries(tree).flatMap(([key, inner]) => rowsOf(inner, [...path, key]));
}
