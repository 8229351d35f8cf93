import { eq, getTableColumns, lte } from "drizzle-orm";
import { events } from "../../catalog/tables.ts";
import type { Database } from "../../storage/database.ts";
import { unreadEvents } from "../tables.ts";

const EVENTS_AT_ONCE = 2000;

/**
 * Filled in the commit that stores the event. A bookmark would not do, as SQLite gives the sequence
 * numbers of deleted events out again. Those below 0 came from old folders, and are no news.
 */
const NOTE_EACH_EVENT = `
  create trigger if not exists alert_unread_event after insert on events when new.sequence >= 0
  begin insert or ignore into alert_unread_events (sequence) values (new.sequence); end`;

/** The events in the catalog that have yet to be looked at for alerts. */
export class UnreadEvents {
  constructor(private readonly db: Database) {
    db.$client.exec(NOTE_EACH_EVENT);
  }

  /** They count as read in the same commit as what `use` writes, so a kill neither loses nor repeats one. */
  read(use: (event: typeof events.$inferSelect) => void): void {
    const { db } = this;
    const batch = db
      .select(getTableColumns(events))
      .from(unreadEvents)
      .innerJoin(events, eq(events.sequence, unreadEvents.sequence))
      .orderBy(unreadEvents.sequence)
      .limit(EVENTS_AT_ONCE)
      .all();
    const last = batch.at(-1);
    if (!last) return;
    db.transaction(() => {
      for (const event of batch) use(event);
      db.delete(unreadEvents).where(lte(unreadEvents.sequence, last.sequence)).run();
    });
  }
}
