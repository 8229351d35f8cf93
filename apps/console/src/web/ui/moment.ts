// Every page writes moments as the lab's clocks show them, wherever the viewer is.

const HOUR_MS = 3_600_000;
const HAS_NO_ZONE = /^[\d-]+T[\d:.]+$/;

const readingsIn = (timeZone?: string) =>
  new Intl.DateTimeFormat("sv", { timeZone, dateStyle: "short", timeStyle: "medium" });
const day = new Intl.DateTimeFormat("en-GB", {
  timeZone: "UTC",
  day: "numeric",
  month: "short",
  year: "numeric",
});

let readings = readingsIn();

/** The shell calls this before it shows a page. */
export function setLabZone(timeZone: string): void {
  readings = readingsIn(timeZone);
}

/** How far the lab's clocks are ahead of UTC at a moment. */
export function labOffsetMs(utcMs: number): number {
  const wholeMs = Math.floor(utcMs / 1000) * 1000;
  return Date.parse(`${readings.format(wholeMs).replace(" ", "T")}Z`) - wholeMs;
}

/** What the lab's clocks show, like `2026-03-04T21:30:05`. A time with no zone, as from a file's name, is that already. */
export function readingAt(time: string | number): string {
  if (typeof time === "string" && HAS_NO_ZONE.test(time)) return time.slice(0, 19);
  return readings.format(new Date(time)).replace(" ", "T");
}

/** The moment at which the lab's clocks show a reading. One that they skip or repeat may be an hour out. */
export function utcMsOfReading(reading: string): number {
  const wallMs = Date.parse(`${reading}Z`);
  return wallMs - labOffsetMs(wallMs - labOffsetMs(wallMs));
}

/** By how many hours the lab's clocks are ahead of this computer's. */
export const labLeadHours = (utcMs: number) =>
  labOffsetMs(utcMs) / HOUR_MS + new Date(utcMs).getTimezoneOffset() / 60;

/** `21:30:05`. */
export const formatClock = (time: string | number) => readingAt(time).slice(11);

/** `4 Mar 2026, 21:30:05`: with the month by name, so that no country misreads it. */
export function formatMoment(time: string | number): string {
  const reading = readingAt(time);
  return `${day.format(new Date(reading.slice(0, 10)))}, ${reading.slice(11)}`;
}
