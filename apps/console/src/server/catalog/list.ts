import { Id, wholeBetween } from "@rigdeck/protocol";
import { eq, type SQL, sql } from "drizzle-orm";
import { z } from "zod";
import { among } from "../storage/among.ts";
import { reachableAmong, type Sources } from "./copies.ts";
import { Filters, lengthSeconds, listIndex, matching } from "./filters.ts";
import { summaryOf } from "./queries.ts";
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
    sql`select key from ${listIndex} where ${matching(listing)} ${after}
      order by ${sql.join(ordered, sql`, `)} limit ${limit} offset ${offset}`,
  );
  return rows.flat();
}

export function summariesOf(sources: Sources, keys: number[], withThumbnails = false) {
  const rows = sources.db
    .select({ entry: sessions, thumbnail: thumbnails.thumbnail })
    .from(sessions)
    .leftJoin(thumbnails, withThumbnails ? eq(thumbnails.sessionId, sessions.id) : sql`0`)
    .where(sql`${sessions.key} in ${among(keys)}`)
    .all();
  const byKey = new Map(rows.map((row) => [row.entry.key, row]));
  return keys
    .flatMap((key) => byKey.get(key) ?? [])
    .map(({ entry, thumbnail }) => ({ ...summaryOf(sources, entry), thumbnail: thumbnail ?? undefined }));
}

/** One page of entries, by default the newest first. */
export function listSessions(sources: Sources, request: z.input<typeof Listing>) {
  const listing = Listing.parse(request);
  const keys = sortedKeys(sources, { ...listing, limit: listing.limit + 1 });
  const page = summariesOf(sources, keys.slice(0, listing.limit), listing.thumbnails);
  const reachable = reachableAmong(
    sources,
    page.map(({ id }) => id),
  );
  return {
    sessions: page.map((entry) => ({
      ...entry,
      unreachable: entry.status !== "missed" && !reachable.has(entry.id),
    })),
    nextCursor: keys.length > listing.limit ? page.at(-1)!.id : null,
  };
}
