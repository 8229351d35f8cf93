import { clamp } from "../traces/scales.ts";

/** From deep blue to yellow, ever lighter, so that it also reads without hue. */
const STOPS = [
  [38, 34, 84],
  [52, 86, 150],
  [36, 144, 150],
  [104, 196, 110],
  [246, 226, 82],
] as const;

/** Red, green and blue for a level from 0 to 1. */
export function heat(level: number): number[] {
  const at = clamp(level, 0, 1) * (STOPS.length - 1);
  const below = Math.min(STOPS.length - 2, Math.floor(at));
  return STOPS[below]!.map((from, part) =>
    Math.round(from + (STOPS[below + 1]![part]! - from) * (at - below)),
  );
}

export const heatColour = (level: number) => `rgb(${heat(level).join(" ")})`;

export const HEAT_GRADIENT = `linear-gradient(to right, ${STOPS.map((stop) => `rgb(${stop.join(" ")})`).join()})`;
