const CLOCK = { hour: "2-digit", minute: "2-digit", second: "2-digit", hourCycle: "h23" } as const;
const clock = new Intl.DateTimeFormat("en-GB", CLOCK);
const day = new Intl.DateTimeFormat("en-GB", { day: "numeric", month: "short", year: "numeric" });

/** `21:30:05`, in the viewer's time zone. */
export const formatClock = (time: string | number) => clock.format(new Date(time));

/** `4 Mar 2026, 21:30:05`: with the month by name, so that no country misreads it. */
export const formatMoment = (time: string | number) => `${day.format(new Date(time))}, ${formatClock(time)}`;
