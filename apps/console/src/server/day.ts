/** 24 hours. A day of the lab's calendar is an hour shorter or longer when its clocks change. */
export const DAY_MS = 86_400_000;
