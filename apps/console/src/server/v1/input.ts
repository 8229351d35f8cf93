import { RigdeckError } from "@rigdeck/protocol";
import { z } from "zod";
import type { Endpoint } from "./endpoints.ts";

export type JsonSchema = z.core.JSONSchema.JSONSchema;

export function jsonSchemaOf(schema: z.ZodType, io: "input" | "output"): JsonSchema {
  const { $schema, ...described } = z.toJSONSchema(schema, { io, unrepresentable: "any" });
  return described;
}

export const hasBody = ({ method }: Endpoint) => method === "POST" || method === "PATCH";

/** An endpoint's input, divided into the fields in its path and those in its query or body. */
export function fieldsOf({ path, input }: Endpoint) {
  const { properties = {}, required = [] } = jsonSchemaOf(input, "input");
  const entries = Object.entries(properties as Record<string, JsonSchema>);
  const isInPath = ([name]: [string, unknown]) => path.split("/").includes(`:${name}`);
  const others = new Map(entries.filter((entry) => !isInPath(entry)));
  return {
    inPath: new Map(entries.filter(isInPath)),
    others,
    required: required.filter((name) => others.has(name)),
  };
}

/** What is not of its field's type stays text, for the procedure to refuse with the field's own message. */
function typedValue(texts: string[], { type }: JsonSchema = {}): unknown {
  if (type === "array") return texts.flatMap((text) => text.split(",")).map((text) => text.trim());
  const text = texts.at(-1)!;
  try {
    if (type === "boolean") return JSON.parse(text.toLowerCase());
    if (type === "object") return JSON.parse(text);
  } catch {
    return text;
  }
  const isNumber = (type === "number" || type === "integer") && text.trim() && !Number.isNaN(Number(text));
  return isNumber ? Number(text) : text;
}

export function readQuery(query: URLSearchParams, fields: Map<string, JsonSchema>): Record<string, unknown> {
  const names = [...new Set(query.keys())];
  return Object.fromEntries(names.map((name) => [name, typedValue(query.getAll(name), fields.get(name))]));
}

/** Ignoring a misspelt `durationSeconds` would record for ever. */
export function refuseUnknown(given: string[], known: string[], place: string): void {
  const unknown = given.find((name) => !known.includes(name));
  if (unknown === undefined) return;
  const advice = known.length > 0 ? `use ${known.join(", ")}` : "it takes none";
  throw new RigdeckError("bad-value", `The ${place} has no field "${unknown.slice(0, 60)}": ${advice}.`);
}
