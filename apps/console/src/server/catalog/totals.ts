import { type SQL, sql } from "drizzle-orm";
import type { SQLiteColumn } from "drizzle-orm/sqlite-core";
import { DAY_MS } from "../day.ts";
import type { Database } from "../storage/database.ts";
import { entriesMatching, type Filters, lengthSeconds } from "./filters.ts";
import { sessions } from "./tables.ts";

/** A damaged header can claim any length. The calendar spreads no entry over more days than this. */
const MAX_DAYS_OF_ENTRY = 366;

/** How much the filters leave, and the clock reading at which the last of it began. */
export function totalsOf(db: Database, filters: Filters) {
  return db.get<{ count: number; seconds: number; bytes: number; lastWallMs: number | null }>(
    sql`select count(*) as count, total(${lengthSeconds}) as seconds, total(bytes) as bytes, max(started_wall_ms) as lastWallMs
      ${entriesMatching(filters)}`,
  );
}

/**
 * The seconds recorded on each day of a year, by the clock where they were recorded: a night counts for both its days.
 * The filters' own dates are left out, so that the calendar can be used to choose them.
 */
export function calendarOf(db: Database, filters: Filters, year: number): Record<string, number> {
  const inYear = entriesMatching({ ...filters, from: `${year}-01-01`, to: `${year}-12-31` });
  const spans = db.values<[number, number]>(
    // The range adds nothing, but spares the walk through the other years.
    sql`select started_wall_ms, ${lengthSeconds} ${inYear}
      and started_utc_ms between ${Date.UTC(year, 0, -MAX_DAYS_OF_ENTRY)} and ${Date.UTC(year + 1, 0, 2)}`,
  );
  const secondsByDay = new Map<number, number>();
  for (const [startMs, seconds] of spans) {
    const endMs = startMs + Math.min(1000 * seconds, MAX_DAYS_OF_ENTRY * DAY_MS);
    for (let dayMs = Math.floor(startMs / DAY_MS) * DAY_MS; dayMs < endMs; dayMs += DAY_MS) {
      const overlapMs = Math.min(endMs, dayMs + DAY_MS) - Math.max(startMs, dayMs);
      secondsByDay.set(dayMs, (secondsByDay.get(dayMs) ?? 0) + overlapMs / 1000);
    }
  }
  const days = [...secondsByDay].map(
    ([dayMs, seconds]) => [new Date(dayMs).toISOString().slice(0, 10), seconds] as const,
  );
  return Object.fromEntries(days.filter(([day]) => day.startsWith(`${year}-`)));
}

/** Suggestions past this many of a kind are left out; typing still finds them. */
const MAX_CHOICES = 5000;

/** Leaps from one value to the next in the column's index, where `distinct` would step through every entry. */
const valuesOf = (column: SQLiteColumn) => sql`(
  with recursive found(item) as (
    select '' union all select (select min(${column}) from ${sessions} where ${column} > item) from found where item is not null)
  select item from found where item != '')`;

/** The values in use, for filters and suggestions. */
export function choicesOf(db: Database) {
  const sorted = (items: SQL) =>
    db
      .values<[string]>(
        sql`select distinct item from ${items} order by 1 collate nocase limit ${MAX_CHOICES}`,
      )
      .flat();
  return {
    rigs: sorted(valuesOf(sessions.rig)),
    subjects: sorted(sql`(select item from ${valuesOf(sessions.subject)} union select name from subjects)`),
    projects: sorted(valuesOf(sessions.project)),
    experimenters: sorted(valuesOf(sessions.experimenter)),
    tags: sorted(sql`(select value as item from ${valuesOf(sessions.tags)} as lists, json_each(lists.item))`),
  };
}
