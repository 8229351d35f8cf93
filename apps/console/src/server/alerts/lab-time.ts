const CLOCK = { hour: "2-digit", minute: "2-digit", hourCycle: "h23" } as const;

/** `21:30`. */
export const clockInZone = (utcMs: number, timeZone: string) =>
  new Date(utcMs).toLocaleTimeString("en-GB", { ...CLOCK, timeZone });

/** `Wed 21:30`. */
export const dayAndClockInZone = (utcMs: number, timeZone: string) =>
  `${new Date(utcMs).toLocaleDateString("en-GB", { weekday: "short", timeZone })} ${clockInZone(utcMs, timeZone)}`;

/** `4 Mar 2026, 21:30 CET`. */
export const formatInZone = (utcMs: number, timeZone: string) =>
  new Date(utcMs).toLocaleString("en-GB", {
    ...CLOCK,
    day: "numeric",
    month: "short",
    year: "numeric",
    timeZone,
    timeZoneName: "short",
  });
