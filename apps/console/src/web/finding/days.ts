// Days and clock readings without a zone, held as if they were UTC so that no viewer's zone can move them.

import { formatDuration } from "@rigdeck/protocol";

export const DAY_MS = 86_400_000;

const format = (options: Intl.DateTimeFormatOptions) =>
  new Intl.DateTimeFormat("en-GB", { timeZone: "UTC", ...options });
const DAY = format({ day: "numeric", month: "short", year: "numeric" });
const MONTH = format({ month: "short" });

/** `2024-03-09`. */
export const dayAt = (wallMs: number) => new Date(wallMs).toISOString().slice(0, 10);

/** `9 Mar 2024`. Text that is no date comes back as it is. */
export function formatDay(day: string | number): string {
  const date = new Date(day);
  return Number.isNaN(date.getTime()) ? String(day) : DAY.format(date);
}

export const formatMonth = (wallMs: number) => MONTH.format(wallMs);

/** Hours even past two days, since that is how labs count recordings. */
export function formatHours(seconds: number): string {
  return seconds < 86_400
    ? formatDuration(seconds)
    : `${Math.round(seconds / 3600).toLocaleString("en-US")} h`;
}
