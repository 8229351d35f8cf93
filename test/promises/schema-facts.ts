import {
  ActualSettings,
  Outputs,
  RigDetail,
  RigEvent,
  RigStatus,
  SessionFacts,
  Settings,
  SettingsPatch,
} from "@rigdeck/protocol";
import { z } from "zod";

type Direction = "input" | "output";

/** Large and used in many places, so each is spelled out once. */
const SHARED = {
  ActualSettings,
  Outputs,
  RigDetail,
  RigEvent,
  RigStatus,
  SessionFacts,
  Settings,
  SettingsPatch,
};
const LIMITS = ["const", "default", "format", "minimum", "maximum", "exclusiveMinimum", "exclusiveMaximum"];
const LENGTHS = ["minLength", "maxLength", "minItems", "maxItems"];

/** Names a branch of a union by what tells it apart, so that a new one moves no other. */
function branchName(branch): string {
  const tag = Object.entries(branch.properties ?? {}).find(([, field]) => "const" in field);
  return tag ? `${tag[0]}=${tag[1].const}` : String(branch.const ?? branch.type ?? "any");
}

function termsOf(node): string {
  const limits = [...LIMITS, ...LENGTHS, ...(node.format ? [] : ["pattern"])]
    .filter((key) => key in node && Math.abs(node[key]) !== Number.MAX_SAFE_INTEGER)
    .map((key) => `${key} ${JSON.stringify(node[key])}`);
  return [node.type ?? "any", ...limits].join(", ");
}

function* walk(path: string, node, direction: Direction): Generator<string> {
  if (node.shared) {
    yield `${path}: ${node.shared}`;
    return yield* walk(`${node.shared} as ${direction}`, { ...node, shared: undefined }, direction);
  }
  const branches = node.oneOf ?? node.anyOf;
  if (!branches || "default" in node) yield `${path}: ${termsOf(node)}`;
  for (const branch of branches ?? []) yield* walk(`${path}<${branchName(branch)}>`, branch, direction);
  for (const value of node.enum ?? []) yield `${path} may be ${JSON.stringify(value)}`;

  // One fact for all that a caller must send, since adding to that breaks callers; one each for what comes back.
  const required = node.required ?? [];
  if (direction === "output") yield* required.map((name) => `${path} has ${name}`);
  else if (node.properties) yield `${path} needs only: ${required.toSorted().join(" ") || "nothing"}`;

  for (const [name, field] of Object.entries(node.properties ?? {}))
    yield* walk(`${path}.${name}`, field, direction);
  for (const [index, item] of (node.prefixItems ?? []).entries())
    yield* walk(`${path}[${index}]`, item, direction);
  if (node.items) yield* walk(`${path}[]`, node.items, direction);
  if (node.additionalProperties?.type) yield* walk(`${path}.*`, node.additionalProperties, direction);
}

/** A schema as lines, such that a harmless addition leaves every earlier line standing. */
export function factsOf(name: string, schema: z.ZodType, direction: Direction): string[] {
  const described = z.toJSONSchema(schema, {
    io: direction,
    unrepresentable: "any",
    override({ zodSchema, jsonSchema }) {
      const shared = Object.keys(SHARED).find((name) => SHARED[name] === zodSchema);
      if (shared) jsonSchema.shared = shared;
    },
  });
  return [...walk(name, described, direction)];
}
