// A program written against a release keeps working in every later one.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { cliReference } from "./cli-reference.ts";
import { releases } from "./releases.ts";
import { factsOf } from "./schema-facts.ts";
import { factsNow, SURFACES } from "./surface.ts";

const lost = (before: string[], now: string[]) => before.filter((fact) => !now.includes(fact));

describe.each(releases())("what $version offered", ({ folder }) => {
  test.each(Object.keys(SURFACES))("is all still there: %s", (surface) => {
    const promised = readFileSync(join(folder, `api/${surface}.txt`), "utf8")
      .trimEnd()
      .split("\n");
    expect(lost(promised, factsNow(surface))).toEqual([]);
  });
});

test('docs/cli.md is as "npm run promises api" makes it', () => {
  expect(readFileSync(new URL("../../docs/cli.md", import.meta.url), "utf8")).toBe(cliReference());
});

const before = z.object({ rig: z.string().max(9), band: z.enum(["lfp", "spike"]).default("lfp") });

test.each([
  ["an optional field", "input", before.extend({ more: z.int().optional() }), false],
  ["a choice", "input", before.extend({ band: z.enum(["lfp", "wide", "spike"]).default("lfp") }), false],
  ["a field in an answer", "output", before.extend({ more: z.int() }), false],
  ["a required field", "input", before.extend({ more: z.int() }), true],
  ["a removed field", "output", before.omit({ band: true }), true],
  ["a field that may now be absent", "output", before.partial({ rig: true }), true],
  ["a narrower limit", "input", before.extend({ rig: z.string().max(8) }), true],
  ["another default", "input", before.extend({ band: z.enum(["lfp", "spike"]).default("spike") }), true],
])("the snapshot judges %s", (_change, direction, after, breaks) => {
  expect(lost(factsOf("x", before, direction), factsOf("x", after, direction)).length > 0).toBe(breaks);
});
