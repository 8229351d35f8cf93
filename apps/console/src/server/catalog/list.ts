import { Id, wholeBetween } from "@rigdeck/protocol";
import { type SQL, sql } from "drizzle-orm";
import { z } from "zod";
import { among } from "../storage/among.ts";
import { reachableAmong, type Sources } from "./copies.ts";
import { entriesMatching, Filters, lengthSeconds } from "./filters.ts";
import { summaryOf } from "./queries.ts";
import { foundAmong, ftsQuery } from "./search.ts";
import { sessions, thumbnails } from "./tables.ts";

const SORTS = {
  started: [],
  rig: [sql`coalesce(${sessions.rig}, '')`],
  subject: [sql`${sessions.subject} collate nocase`],
  project: [sql`${sessions.project} collate nocase`],
  length: [lengthSeconds],
  channels: [sql`${sessions.amplifierChannels}`],
  size: [sql`${sessions.bytes}`],
  status: [sql`${sessions.status}`],
  quality: [
    sql`case ${sessions.quality} when 'good' then 3 when 'fair' then 2 when 'poor' then 1 else 0 end`,
  ],
} satisfies Record<string, SQL[]>;

export type Sort = keyof typeof SORTS;

export const Ordering = Filters.extend({
  sort: z.enum(Object.keys(SORTS) as Sort[]).default("started"),
  order: z.enum(["asc", "desc"]).default("desc"),
});

export const Listing = Ordering.extend({
  limit: wholeBetween(1, 1000).default(50),
  offset: wholeBetween(0, 1e9).default(0),
  cursor: Id.nullish().describe(
    "The nextCursor of an earlier answer. Unlike an offset, new sessions do not shift it",
  ),
  thumbnails: z.boolean().default(false),
});

type Ordering = z.infer<typeof Ordering>;
type Listing = z.infer<typeof Listing>;

/** The keys of the matching entries, in order. */
export function sortedKeys({ db }: Sources, listing: Ordering & Partial<Listing>): number[] {
  const { sort, order, cursor, limit = -1, offset = 0 } = listing;
  const terms = [...SORTS[sort], sql`${sessions.startedUtcMs}`, sql`${sessions.id}`];
  const place = sql.join(terms, sql`, `);
  const beyond = sql.raw(order === "desc" ? "<" : ">");
  const after = cursor
    ? sql`and (${place}) ${beyond} (select ${place} from ${sessions} where id = ${cursor})`
    : sql``;
  const ordered = terms.map((term) => sql`${term} ${sql.raw(order)}`);
  const rows = db.values<[number]>(
    sql`select key ${entriesMatching(listing, { byStart: sort === "started" })} ${after}
      order by ${sql.join(ordered, sql`, `)} limit ${limit} offset ${offset}`,
  );
  return rows.flat();
}

/** A search that fills its page from this many entries is spared collecting all its hits, which may be the whole catalog. */
export const NEAREST_ENTRIES = 2000;

function keysOfPage(sources: Sources, listing: Listing): number[] {
  const { sort, offset, limit } = listing;
  const query = ftsQuery(listing.query ?? "");
  if (!query || sort !== "started") return sortedKeys(sources, listing);
  const nearest = sortedKeys(sources, { ...listing, query: "", offset: 0, limit: NEAREST_ENTRIES });
  const page = foundAmong(sources.db, query, nearest).slice(offset, offset + limit);
  return page.length === limit || nearest.length < NEAREST_ENTRIES ? page : sortedKeys(sources, listing);
}

export function summariesOf(sources: Sources, keys: number[]) {
  const rows = sources.db
    .select()
    .from(sessions)
    .where(sql`${sessions.key} in ${among(keys)}`)
    .all();
  const byKey = new Map(rows.map((row) => [row.key, row]));
  return keys.flatMap((key) => byKey.get(key) ?? []).map((entry) => summaryOf(sources, entry));
}

function thumbnailsOf({ db }: Sources, ids: string[]) {
  const rows = db
    .select()
    .from(thumbnails)
    .where(sql`${thumbnails.sessionId} in ${among(ids)}`)
    .all();
  return new Map(rows.map(({ sessionId, thumbnail }) => [sessionId, thumbnail]));
}

/** One page of entries, by default the newest first. */
export function listSessions(sources: Sources, request: z.input<typeof Listing>) {
  const listing = Listing.parse(request);
  const keys = keysOfPage(sources, { ...listing, limit: listing.limit + 1 });
  const page = summariesOf(sources, keys.slice(0, listing.limit));
  const ids = page.map(({ id }) => id);
  const reachable = reachableAmong(sources, ids);
  const pictures = listing.thumbnails ? thumbnailsOf(sources, ids) : undefined;
  return {
    sessions: page.map((entry) => ({
      ...entry,
      thumbnail: pictures?.get(entry.id),
      unreachable: entry.status !== "missed" && !reachable.has(entry.id),
    })),
    nextCursor: keys.length > listing.limit ? ids.at(-1)! : null,
  };
}
