import {
  between,
  Day,
  labelUpTo,
  RigName,
  SessionStatus,
  textUpTo,
  VERDICTS,
  wholeBetween,
} from "@rigdeck/protocol";
import { and, eq, gte, isNull, lt, lte, type SQL, sql } from "drizzle-orm";
import type { SQLiteColumn } from "drizzle-orm/sqlite-core";
import { z } from "zod";
import { DAY_MS } from "../day.ts";
import { QUALITIES } from "./quality.ts";
import { entriesFound, ftsQuery, keysFound } from "./search.ts";
import { sessions } from "./tables.ts";

/** What a list is narrowed to. Every part given must hold. */
export const Filters = z
  .object({
    query: textUpTo(200),
    rig: RigName,
    subject: labelUpTo(200),
    project: labelUpTo(200),
    tag: labelUpTo(60),
    from: Day.describe("With `to`: it ran on one of these days, by the clock where it was recorded"),
    to: Day,
    minSeconds: between(0, 1e9, "s"),
    maxSeconds: between(0, 1e9, "s"),
    minChannels: wholeBetween(0, 100_000),
    maxChannels: wholeBetween(0, 100_000),
    status: SessionStatus,
    quality: z.enum([...QUALITIES, "none"]),
    verdict: z.enum([...VERDICTS, "none"]),
  })
  .partial();
export type Filters = z.infer<typeof Filters>;

export const lengthSeconds = sql<number>`(${sessions.samples} / ${sessions.sampleRateHz})`;
const endedWallMs = sql<number>`(${sessions.startedWallMs} + 1000 * ${lengthSeconds})`;

/** It holds all that a list asks about, so walking it beats letting SQLite fetch rows by another. */
export const listIndex = sql`${sessions} indexed by sessions_for_lists`;

const isOrLacks = (column: SQLiteColumn, value: string) =>
  value === "none" ? isNull(column) : eq(column, value);

/** In JSON, only the quote that opens an item follows a bracket or a comma. Parsing each row is slower. */
const hasTag = (tag: string) =>
  sql`(instr(${sessions.tags}, ${`[${JSON.stringify(tag)}`}) or instr(${sessions.tags}, ${`,${JSON.stringify(tag)}`}))`;

const when = <Value>(value: Value | undefined, condition: (value: Value) => SQL) =>
  value === undefined ? undefined : condition(value);

/**
 * The `from` and `where` of a query over the entries that the filters leave. A search starts from its hits, which come
 * in the table's own order. With `byStart` it walks the index all the same, as a page in that order can stop early.
 */
export function entriesMatching(filters: Filters, { byStart = false } = {}): SQL {
  const query = ftsQuery(filters.query ?? "");
  const conditions = and(
    when(filters.rig, (rig) => eq(sessions.rig, rig)),
    when(filters.subject, (subject) => eq(sessions.subject, subject)),
    when(filters.project, (project) => eq(sessions.project, project)),
    when(filters.status, (status) => eq(sessions.status, status)),
    when(filters.quality, (quality) => isOrLacks(sessions.quality, quality)),
    when(filters.verdict, (verdict) => isOrLacks(sessions.verdict, verdict)),
    when(filters.minChannels, (least) => gte(sessions.amplifierChannels, least)),
    when(filters.maxChannels, (most) => lte(sessions.amplifierChannels, most)),
    when(filters.minSeconds, (least) => gte(lengthSeconds, least)),
    when(filters.maxSeconds, (most) => lte(lengthSeconds, most)),
    when(filters.to, (day) => lt(sessions.startedWallMs, Date.parse(day) + DAY_MS)),
    when(
      filters.from,
      (day) => sql`max(${sessions.startedWallMs}, ${endedWallMs} - 1) >= ${Date.parse(day)}`,
    ),
    when(filters.tag, hasTag),
    when(byStart ? query : undefined, (words) => sql`+${sessions.key} in ${keysFound(words)}`),
  );
  return sql`from ${query && !byStart ? entriesFound(query) : listIndex} where ${conditions ?? sql`1`}`;
}
