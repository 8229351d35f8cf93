import type { Span } from "../../server/schedules/rule.ts";

function makeClock(timeZone: string) {
  const format = (locale: string, options: Intl.DateTimeFormatOptions) =>
    new Intl.DateTimeFormat(locale, { timeZone, ...options }).format;
  const seconds = format("en-GB", { timeStyle: "medium" });
  const named = format("en-GB", { weekday: "short", day: "numeric", month: "short" });
  const time = (utcMs: number) => seconds(utcMs).replace(/:00$/, "");
  const day = (utcMs: number) => named(utcMs).replace(",", "");
  const moment = (utcMs: number) => `${day(utcMs)}, ${time(utcMs)}`;
  return {
    /** `22:00`, with seconds where it has some. */
    time,
    /** `Mon 2 Mar`. */
    day,
    moment,
    /** `2026-03-02`. */
    date: format("sv", { dateStyle: "short" }),
    span: ({ startUtcMs, endUtcMs }: Span) =>
      `${moment(startUtcMs)} to ${endUtcMs - startUtcMs < 86_400_000 ? time(endUtcMs) : moment(endUtcMs)}`,
  };
}

export type Clock = ReturnType<typeof makeClock>;

const clocks = new Map<string, Clock>();

/** Writes moments as the lab's clocks show them, wherever the viewer is. */
export function clockIn(timeZone: string): Clock {
  return clocks.get(timeZone) ?? clocks.set(timeZone, makeClock(timeZone)).get(timeZone)!;
}
