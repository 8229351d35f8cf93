import { formatCount, formatDuration, newId } from "@rigdeck/protocol";
import { eq, lte } from "drizzle-orm";
import type { Database } from "../storage/database.ts";
import type { Outbox } from "./delivery/outbox.ts";
import type { Note } from "./note.ts";
import { alerts } from "./tables.ts";

type Row = typeof alerts.$inferSelect;
type News = Exclude<Note["type"], "test" | "report">;

function newsOf(row: Row, now: number): News[] {
  const isQuiet = row.acknowledgedUtcMs !== null || (row.snoozedUntilUtcMs ?? 0) > now;
  if (row.clearNote !== null) return row.toldLevel ? ["cleared"] : isQuiet ? [] : ["raised", "cleared"];
  if (isQuiet) return [];
  if (row.toldLevel === null) return ["raised"];
  return [row.toldLevel === row.level ? "reminder" : "worse"];
}

function noteOf({ toldLevel, tellUtcMs, ...alert }: Row, type: News, now: number): Note {
  const { title, message, level, count, raisedUtcMs, closedUtcMs } = alert;
  const times = count > 1 ? ` This has happened ${formatCount(count, "time")}.` : "";
  const common = { id: newId(), type, path: "/alerts", alert };
  if (type === "cleared") {
    const atUtcMs = closedUtcMs ?? now;
    const lasted = formatDuration(Math.max(0, Math.round((atUtcMs - raisedUtcMs) / 1000)));
    const text = `${alert.clearNote} The alert was open for ${lasted}.${times}`;
    return { ...common, level: "info", title: `Cleared: ${title}`, text, atUtcMs };
  }
  const prefix = {
    raised: level === "fault" ? "Fault" : "Warning",
    worse: "Now a fault",
    reminder: "Still open",
  };
  const atUtcMs = type === "reminder" ? now : alert.updatedUtcMs;
  return { ...common, level, title: `${prefix[type]}: ${title}`, text: message + times, atUtcMs };
}

/** Queues a note for each alert whose news is due, in the same commit that marks it as told. */
export function announce(db: Database, outbox: Outbox, now: number): void {
  const due = db.select().from(alerts).where(lte(alerts.tellUtcMs, now)).orderBy(alerts.id).all();
  if (due.length === 0) return;
  db.transaction(() => {
    for (const row of due) {
      const news = newsOf(row, now);
      for (const type of news) {
        // Only those who heard of it hear that it cleared.
        const level = type === "cleared" ? (row.toldLevel ?? row.level) : row.level;
        outbox.queueAlert(noteOf(row, type, now), level);
      }
      const toldLevel = row.clearNote !== null ? null : news.length > 0 ? row.level : row.toldLevel;
      db.update(alerts).set({ toldLevel, tellUtcMs: null }).where(eq(alerts.id, row.id)).run();
    }
  });
}
