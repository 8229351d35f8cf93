import { sql } from "drizzle-orm";
import { among } from "../storage/among.ts";
import type { Database } from "../storage/database.ts";
import { prepared } from "../storage/prepared.ts";

/** Markers past this many are still shown with their session, but no longer searched. */
const MAX_MARKERS = 2000;

/** Starts the token of a character that is neither letter nor digit, which FTS5 would drop. */
const SYMBOL = "§";

/** A sign of a script without spaces, a run of letters, a run of digits, or any other character. */
const TOKEN =
  /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}]|(?:(?![\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}])[\p{L}\p{M}])+|\p{N}+|\S/gu;

/** Text as it is compared: without case, accents, or the dashes and quotes that word processors put in. */
function tokensOf(text: string): string[] {
  const plain = text
    .normalize("NFKD")
    .replace(/\p{Diacritic}(?<=\p{M})|\p{Cf}/gu, "")
    .replace(/[\p{Pd}_−]/gu, "-")
    .replace(/[“”„]/g, '"')
    .replace(/[‘’]/g, "'")
    .toLowerCase();
  return (plain.match(TOKEN) ?? []).map((token) =>
    /^[\p{L}\p{M}\p{N}]/u.test(token) ? token : SYMBOL + token.codePointAt(0)!.toString(36),
  );
}

/**
 * The FTS5 query for what a person typed, or undefined if that is blank. Every word must occur, and may be the start of
 * a longer one. Only tokens of our own making reach FTS5, so no character has a special meaning.
 */
export function ftsQuery(typed: string): string | undefined {
  const phrases = typed
    .split(/\s+/)
    .map(tokensOf)
    .filter((tokens) => tokens.length > 0)
    .map((tokens) => `"${tokens.join(" ")}"${tokens.at(-1)!.startsWith(SYMBOL) ? "" : "*"}`);
  return [...new Set(phrases)].join(" ") || undefined;
}

export const keysFound = (query: string) => sql`(select rowid from session_search(${query}))`;

/** Those of `keys` that an FTS5 query finds, in their order. The plus keeps SQLite from searching once for each. */
export function foundAmong(db: Database, query: string, keys: number[]): number[] {
  const hits = db.values<[number]>(
    sql`select rowid from session_search(${query}) where +rowid in ${among(keys)}`,
  );
  const found = new Set(hits.flat());
  return keys.filter((key) => found.has(key));
}

/** The rows of `sessions` that an FTS5 query finds. The cross join keeps SQLite from turning the two around. */
export const entriesFound = (query: string) =>
  sql`session_search(${query}) cross join sessions on key = session_search.rowid`;

const TEXT_OF_ENTRY = `
  select key, concat_ws(' ', entry.id, entry.name, rig, subject, project, experimenter, entry.notes, started_by,
    substr(started_at, 1, 10), species, probe, subjects.notes,
    (select group_concat(value, ' ') from json_each(tags)),
    (select group_concat(path, ' ') from copies where session_id = entry.id and kind = 'indexed'),
    (select group_concat(value, ' ') from recording_facts, json_each(facts, '$.headerNotes') where session_id = entry.id),
    (select group_concat(message, ' ') from
      (select message from events where session_id = entry.id and kind = 'marker' and +rig = entry.rig limit ${MAX_MARKERS}))
  ) as text
  from sessions as entry left join subjects on subjects.name = subject where entry.id = ?`;

/** Brings the search index up to date with an entry, after any of its texts has changed. */
export function refreshSearch(db: Database, id: string): void {
  const entry = prepared<{ key: number; text: string }>(db, TEXT_OF_ENTRY).get(id);
  if (!entry) return;
  const replace = prepared(db, "insert or replace into session_search (rowid, text) values (?, ?)");
  replace.run(BigInt(entry.key), tokensOf(entry.text).join(" "));
}

/** The index holds nothing of its own, so it is no part of the migrations: where it is missing, it is built afresh. */
export function prepareSearch(db: Database): void {
  if (db.get(sql`select 1 from sqlite_schema where name = 'session_search'`)) return;
  db.transaction(() => {
    db.$client.exec(`
      create virtual table session_search using fts5(
        text, content = '', contentless_delete = 1, tokenize = 'ascii', prefix = '1 2');
      create trigger if not exists session_search_delete after delete on sessions
        begin delete from session_search where rowid = old.key; end`);
    for (const { id } of db.all<{ id: string }>(sql`select id from sessions`)) refreshSearch(db, id);
  });
}
