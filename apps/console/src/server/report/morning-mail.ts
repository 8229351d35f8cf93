import { Temporal } from "temporal-polyfill";
import type { Outbox } from "../alerts/delivery/outbox.ts";
import { Mark } from "../alerts/marks.ts";
import { DAY_MS } from "../day.ts";
import { reportNote } from "./letter.ts";
import { buildReport, type Report, type ReportSources } from "./report.ts";

const DEFAULT_HOUR = 7;
/** After a start, the rigs get this many looks to come back and hand in what happened meanwhile. */
const WARM_UP_LOOKS = 60;
/** A mail covers the time since the one before, up to this much. */
const LONGEST_SPAN_MS = 7 * DAY_MS;

/** The report: for the page at any time, and as an email once on each of the lab's calendar days. */
export class MorningMail {
  private readonly hourMark: Mark<number>;
  private readonly sent: Mark<{ date: string; atUtcMs: number }>;
  private looks = 0;

  constructor(
    private readonly sources: ReportSources & { now(): number },
    private readonly outbox: Outbox,
  ) {
    this.hourMark = new Mark(sources.db, "report-hour");
    this.sent = new Mark(sources.db, "report-sent");
  }

  /** In the lab's zone, 0 to 23. */
  get hour(): number {
    return this.hourMark.read() ?? DEFAULT_HOUR;
  }

  set hour(hour: number) {
    this.hourMark.write(hour);
  }

  /** Of the last 24 hours. */
  report(): Report {
    const now = this.sources.now();
    return buildReport(this.sources, { startUtcMs: now - DAY_MS, endUtcMs: now });
  }

  /** Queues today's mail if its hour has come. To be called once a second. */
  look(): void {
    if (++this.looks <= WARM_UP_LOOKS) return;
    const now = this.sources.now();
    const local = Temporal.Instant.fromEpochMilliseconds(now).toZonedDateTimeISO(this.sources.timeZone());
    if (local.hour < this.hour) return;
    const today = local.toPlainDate();
    const last = this.sent.read();
    // A clock put back over midnight must not repeat a day; one that was days ahead must not silence those days.
    if (last && [0, 1].includes(today.until(last.date).days)) return;

    const since = Math.min(last?.atUtcMs ?? now, now - DAY_MS);
    const span = { startUtcMs: Math.max(since, now - LONGEST_SPAN_MS), endUtcMs: now };
    this.sources.db.transaction(() => {
      this.outbox.queueReport(reportNote(buildReport(this.sources, span)));
      this.sent.write({ date: today.toString(), atUtcMs: now });
    });
  }
}
