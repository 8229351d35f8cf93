import { type SQL, sql } from "drizzle-orm";
import type { Database } from "../storage/database.ts";
import { DAY_MS, type Filters, lengthSeconds, listIndex, matching } from "./filters.ts";
import { sessions } from "./tables.ts";

/** A damaged header can claim any length. The calendar spreads no entry over more days than this. */
const MAX_DAYS_OF_ENTRY = 366;

/** How much the filters leave, and the clock reading at which the last of it began. */
export function totalsOf(db: Database, filters: Filters) {
  return db.get<{ count: number; seconds: number; bytes: number; lastWallMs: number | null }>(
    sql`select count(*) as count, total(${lengthSeconds}) as seconds, total(bytes) as bytes, max(started_wall_ms) as lastWallMs
      from ${listIndex} where ${matching(filters)}`,
  );
}

/**
 * The seconds recorded on each day of a year, by the clock where they were recorded: a night counts for both its days.
 * The filters' own dates are left out, so that the calendar can be used to choose them.
 */
export function calendarOf(db: Database, filters: Filters, year: number): Record<string, number> {
  const inYear = matching({ ...filters, from: `${year}-01-01`, to: `${year}-12-31` });
  const spans = db.values<[number, number]>(
    sql`select started_wall_ms, ${lengthSeconds} from ${listIndex} where ${inYear}`,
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

/** The values in use, for filters and suggestions. */
export function choicesOf(db: Database) {
  const distinct = (query: SQL) =>
    db
      .values<[string]>(
        sql`select distinct value from (${query}) where value != '' order by 1 collate nocase limit ${MAX_CHOICES}`,
      )
      .flat();
  return {
    rigs: distinct(sql`select rig as value from ${sessions}`),
    subjects: distinct(sql`select subject as value from ${sessions} union select name from subjects`),
    projects: distinct(sql`select project as value from ${listIndex}`),
    experimenters: distinct(sql`select experimenter as value from ${sessions}`),
    tags: distinct(sql`select value from (select distinct tags from ${listIndex}), json_each(tags)`),
  };
}
