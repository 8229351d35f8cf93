import { RigdeckError } from "@rigdeck/protocol";
import { Temporal } from "temporal-polyfill";

/** A moment, and the zone in which times without an offset are read. */
export interface LabTime {
  nowUtcMs: number;
  zone: string;
}

export const refusal = (message: string) => new RigdeckError("bad-value", message);

export const inZone = (utcMs: number, zone: string) =>
  Temporal.Instant.fromEpochMilliseconds(Math.round(utcMs)).toZonedDateTimeISO(zone);

/** ISO 8601 with the zone's offset at that moment. */
export const isoInZone = (utcMs: number, zone: string) =>
  inZone(utcMs, zone).toString({ timeZoneName: "never" });

/** `22:00`, or `22:00:05` where seconds matter. */
export const shortTime = (time: Temporal.PlainTime) =>
  time.toString({ smallestUnit: time.second === 0 ? "minute" : "second" });

export const WEEKDAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];

/** `Mon 2026-03-02 22:00`. */
export function formatMoment(utcMs: number, zone: string): string {
  const moment = inZone(utcMs, zone);
  return `${WEEKDAYS[moment.dayOfWeek - 1]} ${moment.toPlainDate()} ${shortTime(moment.toPlainTime())}`;
}

const tidy = (text: string) =>
  text
    .normalize("NFKC")
    .replace(/[‐-―−]/g, "-")
    .trim();
const two = (digits: string | number) => String(digits).padStart(2, "0");

const DATE = /^(\d{4})[-/.](\d\d?)[-/.](\d\d?)(?:(?:t|,?\s+)(.+))?$/i;
const TIME = /^(\d\d?)(?::(\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)?)?\s*(am|pm)?$/i;
const OFFSET = /\s*(z|utc|[+-](?:[01]\d|2[0-3])(?::?[0-5]\d)?)$/i;

/** Reads `22:00`, `6:30:15` or `10 pm`. */
export function parseTimeOfDay(text: string): Temporal.PlainTime {
  const [, hours, minutes, seconds = "0", fraction = "0", half] = TIME.exec(tidy(text)) ?? [];
  const hour = half ? (Number(hours) % 12) + (half.toLowerCase() === "pm" ? 12 : 0) : Number(hours);
  const valid = (minutes ?? half) && Number(hours) <= (half ? 12 : 23);
  if (!valid || Number(minutes) > 59 || Number(seconds) > 59)
    throw refusal(`"${text}" is not a time of day: type one from 00:00 to 23:59.`);
  const milliseconds = Number(fraction.padEnd(3, "0").slice(0, 3));
  return new Temporal.PlainTime(hour, Number(minutes ?? 0), Number(seconds), milliseconds);
}

function unreadable(text: string, { nowUtcMs, zone }: LabTime): RigdeckError {
  const today = inZone(nowUtcMs, zone).toPlainDate();
  const [written, a, b, year] = /^(\d\d?)[-/.](\d\d?)(?:[-/.](\d{4}))?/.exec(tidy(text)) ?? [];
  const couldBeMonth = (digits?: string) => Number(digits) >= 1 && Number(digits) <= 12;
  if (a && b && couldBeMonth(a) && couldBeMonth(b) && Number(a) !== Number(b)) {
    const readings = [`${two(a)}-${two(b)}`, `${two(b)}-${two(a)}`]
      .map((day) => `${year ?? today.year + Number(day < today.toString().slice(5))}-${day}`)
      .join(" or ");
    return refusal(
      `The date ${written} is ambiguous, as either number could be the month: type ${readings}.`,
    );
  }
  return refusal(
    `"${text}" is not a date and time: type the year first, like ${today.add({ days: 1 })}T22:00.`,
  );
}

function splitDate(text: string, lab: LabTime): { date: Temporal.PlainDate; rest?: string } {
  const [, year, month, day, rest] = DATE.exec(tidy(text)) ?? [];
  if (!year) throw unreadable(text, lab);
  try {
    return { date: new Temporal.PlainDate(Number(year), Number(month), Number(day)), rest };
  } catch {
    throw refusal(`There is no date ${year}-${month}-${day}: type the year, then the month, then the day.`);
  }
}

/** The one moment at which the zone's clocks show this. */
function onlyMoment(local: Temporal.PlainDateTime, zone: string): number {
  const earlier = local.toZonedDateTime(zone, { disambiguation: "earlier" });
  const later = local.toZonedDateTime(zone, { disambiguation: "later" });
  if (earlier.equals(later)) return earlier.epochMilliseconds;
  const [date, time] = [local.toPlainDate(), shortTime(local.toPlainTime())];
  throw refusal(
    later.toPlainDateTime().equals(local)
      ? `${time} comes twice on ${date} in ${zone}, because the clocks go back: type ${time}${earlier.offset} for the first or ${time}${later.offset} for the second.`
      : `${time} does not exist on ${date} in ${zone}, because the clocks go forward: choose another time, like ${shortTime(later.toPlainTime())}.`,
  );
}

/**
 * Reads a date and time as UTC milliseconds: with an offset or Z as that instant, else in the lab's zone.
 * A time alone means the next time that the lab's clocks show it.
 */
export function parseMoment(text: string, lab: LabTime): number {
  if (TIME.test(tidy(text))) {
    const now = inZone(lab.nowUtcMs, lab.zone).toPlainDateTime();
    const today = now.withPlainTime(parseTimeOfDay(text));
    return onlyMoment(today.add({ days: Temporal.PlainDateTime.compare(today, now) > 0 ? 0 : 1 }), lab.zone);
  }
  const { date, rest } = splitDate(text, lab);
  if (!rest) throw refusal(`${date} has no time of day: add one, like ${date}T22:00.`);
  const offset = OFFSET.exec(rest)?.[1]?.replace(/z|utc/i, "UTC");
  const local = date.toPlainDateTime(parseTimeOfDay(rest.replace(OFFSET, "")));
  return offset ? local.toZonedDateTime(offset).epochMilliseconds : onlyMoment(local, lab.zone);
}

function dateAlone(text: string, lab: LabTime): Temporal.PlainDate | undefined {
  const parts = TIME.test(tidy(text)) ? undefined : splitDate(text, lab);
  return parts?.rest ? undefined : parts?.date;
}

/** Reads the end of a series: a date, which is included, or a moment. Gives it back in ISO 8601. */
export function parseUntil(text: string, lab: LabTime): string {
  return dateAlone(text, lab)?.toString() ?? isoInZone(parseMoment(text, lab), lab.zone);
}

/** Reads a date as that whole day, and a moment as its whole second. */
export function parseDayOrMoment(text: string, lab: LabTime): { startUtcMs: number; endUtcMs: number } {
  const date = dateAlone(text, lab);
  const startOf = (day: Temporal.PlainDate) => day.toZonedDateTime(lab.zone).epochMilliseconds;
  if (date) return { startUtcMs: startOf(date), endUtcMs: startOf(date.add({ days: 1 })) };
  const startUtcMs = parseMoment(text, lab);
  return { startUtcMs, endUtcMs: startUtcMs + 1000 };
}

export function refusePast(utcMs: number, { nowUtcMs, zone }: LabTime): void {
  if (utcMs > nowUtcMs) return;
  throw refusal(
    `${formatMoment(utcMs, zone)} is in the past, as it is now ${formatMoment(nowUtcMs, zone)} in ${zone}: choose a later time.`,
  );
}
