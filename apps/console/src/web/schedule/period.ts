import type { Span } from "../../server/schedules/rule.ts";
import { inZone } from "../../server/schedules/times.ts";

export type Zoom = "week" | "day";

/** The stretch of time on show. Its days are as long as they really are, so one of 23 hours is narrower. */
export interface Period extends Span {
  zoom: Zoom;
  days: Span[];
  /** The hours that get a line. */
  marks: { utcMs: number; hour: number }[];
  /** What dragging and the arrow keys move by. */
  stepMs: number;
}

/** `shiftDays` counts from today. A week begins a day early, so that it shows last night. */
export function periodOf(zoom: Zoom, shiftDays: number, nowUtcMs: number, zone: string): Period {
  const week = zoom === "week";
  const first = inZone(nowUtcMs, zone)
    .toPlainDate()
    .add({ days: shiftDays - (week ? 1 : 0) });
  const at = (days: number, hour = 0) => first.add({ days }).toPlainDateTime({ hour }).toZonedDateTime(zone);
  const days = Array.from({ length: week ? 7 : 1 }, (_, day) => ({
    startUtcMs: at(day).epochMilliseconds,
    endUtcMs: at(day + 1).epochMilliseconds,
  }));
  const hours = week ? [6, 12, 18] : [3, 6, 9, 12, 15, 18, 21];
  return {
    zoom,
    days,
    startUtcMs: days[0]!.startUtcMs,
    endUtcMs: days.at(-1)!.endUtcMs,
    marks: days.flatMap((_, day) => hours.map((hour) => ({ hour, utcMs: at(day, hour).epochMilliseconds }))),
    stepMs: (week ? 30 : 10) * 60_000,
  };
}

const fraction = ({ startUtcMs, endUtcMs }: Span, utcMs: number) =>
  Math.min(1, Math.max(0, (utcMs - startUtcMs) / (endUtcMs - startUtcMs)));

export const leftOf = (period: Span, utcMs: number) => ({ left: `${100 * fraction(period, utcMs)}%` });

export const boxOf = (period: Span, { startUtcMs, endUtcMs }: Span) => ({
  ...leftOf(period, startUtcMs),
  width: `${100 * (fraction(period, endUtcMs) - fraction(period, startUtcMs))}%`,
});

/** The time under a pointer in a lane, to the nearest step. */
export function timeAt(period: Period, lane: Element, clientX: number): number {
  const { left, width } = lane.getBoundingClientRect();
  const offsetMs = ((clientX - left) / width) * (period.endUtcMs - period.startUtcMs);
  return period.startUtcMs + Math.round(offsetMs / period.stepMs) * period.stepMs;
}
