import { formatElapsed } from "@rigdeck/protocol";
import { roundUpNicely } from "../../instrument/traces/scales.ts";
import { labOffsetMs } from "../../ui/moment.ts";
import { middleOf, type Span, widthOf } from "./span.ts";
import { type Timeline, utcMsAt } from "./timeline.ts";

const DAY = 86_400;
const STEPS = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10_800, 21_600, 43_200, DAY];

const dayOf = new Intl.DateTimeFormat("en-GB", { day: "numeric", month: "short", timeZone: "UTC" });

/** How session time is written on an axis. */
export interface TimeScale {
  /** Added to session time, this gives the reading whose round values get ticks. */
  originSeconds: number;
  /** With as many digits as tell apart moments that are `stepSeconds` apart. */
  format(seconds: number, stepSeconds: number): string;
}

const decimalsFor = (step: number) => Math.max(0, Math.min(6, Math.ceil(-Math.log10(step) - 1e-9)));

/** Whole seconds, and what follows them in text. */
function split(seconds: number, step: number): [whole: number, fraction: string] {
  const [whole, fraction] = Math.max(0, seconds).toFixed(decimalsFor(step)).split(".");
  return [Number(whole), fraction ? `.${fraction}` : ""];
}

export const SESSION_TIME: TimeScale = {
  originSeconds: 0,
  format(seconds, step) {
    const [whole, fraction] = split(seconds, step);
    return formatElapsed(whole).replace(/^0:0?/, "") + fraction;
  },
};

/** `zoneSeconds` gives the zone's offset at a session time: a night may hold a change of the clocks. */
export function clockTime(
  originUtcSeconds: number,
  middle: number,
  zoneSeconds: (seconds: number) => number,
): TimeScale {
  return {
    originSeconds: originUtcSeconds + zoneSeconds(middle),
    format(seconds, step) {
      const [whole, fraction] = split(originUtcSeconds + zoneSeconds(seconds) + seconds, step);
      if (step >= 60 && whole % DAY === 0) return dayOf.format(1000 * whole);
      return new Date(1000 * whole).toISOString().slice(11, step >= 60 ? 16 : 19) + fraction;
    },
  };
}

/** In the lab's zone; for an old recording, as the clock read that named it. Undefined if nothing tells its time. */
export function clockTimeOf(timeline: Timeline, startedAt: string | null, span: Span): TimeScale | undefined {
  const middle = middleOf(span);
  const utcMs = utcMsAt(timeline, middle);
  if (utcMs === undefined)
    return startedAt ? clockTime(Date.parse(`${startedAt}Z`) / 1000, middle, () => 0) : undefined;
  const origin = utcMs / 1000 - middle;
  return clockTime(origin, middle, (seconds) => labOffsetMs(1000 * (origin + seconds + 0.001)) / 1000);
}

/** At most about `most` round moments of a span. */
export function ticksIn(span: Span, most: number, scale: TimeScale): { seconds: number; label: string }[] {
  const least = widthOf(span) / Math.max(1, most);
  const step =
    least < 1
      ? roundUpNicely(least)
      : (STEPS.find((each) => each >= least) ?? DAY * roundUpNicely(least / DAY));
  const origin = scale.originSeconds % Math.max(step, DAY);
  const first = Math.ceil((span.from + origin) / step - 1e-6);
  const length = Math.floor((span.to + origin) / step + 1e-6) - first + 1;
  return Array.from({ length }, (_, at) => {
    const seconds = (first + at) * step - origin;
    return { seconds, label: scale.format(seconds, step) };
  });
}
