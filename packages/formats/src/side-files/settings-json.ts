import { check, type SettingsDocument, SettingsPatch } from "@rigdeck/protocol";
import { z } from "zod";
import { FormatError } from "../format-error.ts";
import { parseFlag, parseNumber } from "./numbers.ts";
import { parseJson } from "./text.ts";

type Tree = Record<string, unknown>;

const Envelope = z.object({ version: z.number().optional(), settings: SettingsPatch });

/** A settings file in JSON, as `readSettingsFile` reads it. */
export function writeSettingsJson(settings: SettingsPatch): Uint8Array {
  const document: SettingsDocument = { version: 1, settings };
  return new TextEncoder().encode(`${JSON.stringify(document, null, 2)}\n`);
}

/** Reads settings that stand bare or under the key `settings`, as in a saved file or a `session.json`. */
export function readSettingsJson(text: string): SettingsPatch {
  const json = parseJson(text, "settings file");
  const envelope = tidy(Envelope, json);
  if (!isTree(envelope) || !("settings" in envelope)) {
    return check(SettingsPatch, tidy(SettingsPatch, json), "The settings file");
  }
  if ((envelope.version ?? 1) !== 1) {
    throw new FormatError(
      "bad-side-file",
      "The settings file is not of version 1; update Rigdeck to read it.",
    );
  }
  return check(SettingsPatch, envelope.settings, "The settings file");
}

const isTree = (value: unknown): value is Tree =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** Respells keys and values as the schema has them. What it cannot place stays, for the schema to refuse. */
function tidy(schema: z.core.$ZodType, value: unknown): unknown {
  if (schema instanceof z.ZodNullable && value === "") return null;
  if (schema instanceof z.ZodOptional || schema instanceof z.ZodNullable) return tidy(schema.unwrap(), value);
  if (schema instanceof z.ZodArray && Array.isArray(value))
    return value.map((item) => tidy(schema.element, item));
  if (schema instanceof z.ZodRecord && isTree(value)) {
    return respell(value, (key, inner) => [key.trim().toUpperCase(), tidy(schema.valueType, inner)]);
  }
  if (schema instanceof z.ZodObject && isTree(value)) {
    return respell(value, (key, inner) => {
      const known = findSpelling(Object.keys(schema.shape), key);
      return known ? [known, tidy(schema.shape[known], inner)] : [key, inner];
    });
  }
  if (typeof value !== "string" && typeof value !== "number") return value;
  if (schema instanceof z.ZodBoolean) return parseFlag(String(value)) ?? value;
  if (schema instanceof z.ZodString) return tidyText(schema, String(value));
  if (typeof value === "number") return value;
  if (schema instanceof z.ZodEnum) return findSpelling(schema.options.map(String), value) ?? value;
  return parseNumber(value) ?? value;
}

/** Free text stays as typed; a channel name that only fails by its case or spaces is put right. */
function tidyText(schema: z.ZodString, text: string): string {
  const respelt = text.trim().toUpperCase();
  return !schema.safeParse(text).success && schema.safeParse(respelt).success ? respelt : text;
}

function findSpelling(spellings: string[], typed: string): string | undefined {
  const bare = (word: string) => word.toLowerCase().replace(/[\s_-]/g, "");
  return spellings.find((spelling) => bare(spelling) === bare(typed));
}

function respell(tree: Tree, entryOf: (key: string, value: unknown) => [string, unknown]): Tree {
  const entries = new Map<string, unknown>();
  for (const [typed, value] of Object.entries(tree)) {
    const [key, tidied] = entryOf(typed, value);
    if (entries.has(key)) {
      throw new FormatError("bad-side-file", `The settings file sets "${key}" twice; keep one of them.`);
    }
    entries.set(key, tidied);
  }
  return Object.fromEntries(entries);
}
