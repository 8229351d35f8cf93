import { sql } from "drizzle-orm";

/** What follows `in`, for a list of any length: it is one parameter, of which SQLite allows only so many. */
export const among = (values: readonly (string | number)[]) =>
  sql`(select value from json_each(${JSON.stringify(values)}))`;
