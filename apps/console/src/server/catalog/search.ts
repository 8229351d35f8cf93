import { and, type SQL, sql } from "drizzle-orm";
import { sessions } from "./tables.ts";

/** Text as it is compared: without case, accents or the dashes that word processors put in. */
export function searchable(...parts: string[]): string {
  return parts
    .join(" ")
    .normalize("NFKD")
    .replace(/\p{Diacritic}(?<=\p{M})/gu, "")
    .replace(/\p{Pd}/gu, "-")
    .toLowerCase();
}

/** Sessions that hold every word of the query. No character has a special meaning. */
export function matching(query: string): SQL | undefined {
  const words = new Set(searchable(query).split(/\s+/).filter(Boolean));
  return and(...[...words].map((word) => sql`instr(${sessions.searchText}, ${word}) > 0`));
}
