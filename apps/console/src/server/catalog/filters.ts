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
import { QUALITIES } from "./quality.ts";
import { ftsQuery, keysMatching } from "./search.ts";
import { sessions } from "./tables.ts";

export const DAY_MS = 86_400_000;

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
export const endedWallMs = sql<number>`(${sessions.startedWallMs} + 1000 * ${lengthSeconds})`;

/** Every list walks this index, which holds all that it asks about, instead of letting SQLite fetch rows by another. */
export const listIndex = sql`${sessions} indexed by sessions_for_lists`;

const isOrLacks = (column: SQLiteColumn, value: string) =>
  value === "none" ? isNull(column) : eq(column, value);

/** The look at the text is only there to spare most rows the parsing. */
const hasTag = (tag: string) =>
  sql`instr(${sessions.tags}, ${JSON.stringify(tag)}) > 0 and ${tag} in (select value from json_each(${sessions.tags}))`;

const when = <Value>(value: Value | undefined, condition: (value: Value) => SQL) =>
  value === undefined ? undefined : condition(value);

export function matching(filters: Filters): SQL {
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
    when(ftsQuery(filters.query ?? ""), (query) => sql`+${sessions.key} in ${keysMatching(query)}`),
  );
  return conditions ?? sql`1`;
}
