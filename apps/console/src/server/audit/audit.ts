import { messageOf } from "@rigdeck/protocol";
import { and, desc, isNull, lt, sql } from "drizzle-orm";
import { DAY_MS } from "../day.ts";
import type { Log } from "../log.ts";
import type { Database } from "../storage/database.ts";
import { detailOf, shorten } from "./detail.ts";
import { auditLog } from "./tables.ts";

/** Anyone who reaches the console can cause these entries, so they alone are not kept for good. */
const KEEP_STRANGERS_MS = 90 * DAY_MS;

export type AuditEntry = typeof auditLog.$inferSelect;

interface Deed {
  action: string;
  /** Left out for a stranger. */
  caller?: { name: string; email?: string };
  address?: string;
  /** Any value; fields whose names suggest a secret are hidden. */
  detail?: unknown;
  refusal?: string;
}

/** Who changed, started, stopped or deleted what, and who tried to. No call edits or removes an entry. */
export class Audit {
  constructor(
    private readonly db: Database,
    private readonly log: Log,
  ) {}

  /** Never fails: a full disk under the catalog must not keep anyone from stopping a rig. */
  note({ action, caller, address, detail, refusal }: Deed): void {
    const who = { name: caller?.name, email: caller?.email, address };
    const what = { action, detail: detailOf(detail), refusal: refusal && shorten(refusal) };
    try {
      const old = and(isNull(auditLog.name), lt(auditLog.utcMs, Date.now() - KEEP_STRANGERS_MS));
      if (!caller) this.db.delete(auditLog).where(old).run();
      this.db
        .insert(auditLog)
        .values({ utcMs: Date.now(), ...who, ...what })
        .run();
    } catch (error) {
      this.log(`The audit log could not take ${JSON.stringify({ ...who, ...what })}: ${messageOf(error)}`);
    }
  }

  /** The entries that hold every word of `query`, newest first. */
  list({ query = "", limit, cursor }: { query?: string; limit: number; cursor?: number | null }) {
    const { id, name, email, address, action, detail, refusal } = auditLog;
    const text = sql`lower(concat_ws(' ', ${name}, ${email}, ${address}, ${action}, ${detail}, ${refusal}))`;
    const words = query.normalize().split(/\s+/).filter(Boolean);
    const rows = this.db
      .select()
      .from(auditLog)
      .where(
        and(cursor ? lt(id, cursor) : undefined, ...words.map((word) => sql`instr(${text}, lower(${word}))`)),
      )
      .orderBy(desc(id))
      .limit(limit + 1)
      .all();
    const entries = rows.slice(0, limit);
    return { entries, nextCursor: rows.length > limit ? entries.at(-1)!.id : null };
  }
}
