import { firstAtLeast } from "./first-at-least.ts";
import { LineFit } from "./line-fit.ts";

/** Long enough to average the sampling of 300 edges away, and too short for a warming crystal to bend much. */
const SPAN_SECONDS = 60;

/** How far a clock departs from a straight line: straight between these points, and level beyond them. */
export interface Wander {
  /** Rising. */
  readonly atSeconds: readonly number[];
  readonly bySeconds: readonly number[];
}

export function wanderAt({ atSeconds, bySeconds }: Wander, seconds: number): number {
  const after = firstAtLeast(atSeconds, seconds);
  if (after === 0) return bySeconds[0]!;
  if (after === atSeconds.length) return bySeconds[after - 1]!;
  const share = (seconds - atSeconds[after - 1]!) / (atSeconds[after]! - atSeconds[after - 1]!);
  return bySeconds[after - 1]! + share * (bySeconds[after]! - bySeconds[after - 1]!);
}

/** Replaces each minute's points, which are off by about `spreadSeconds`, with the two ends of their own line. */
export function smoothWander(raw: Wander, spreadSeconds: number): Wander {
  const smooth = { atSeconds: [] as number[], bySeconds: [] as number[] };
  for (let first = 0, end = 0; first < raw.atSeconds.length; first = end) {
    end = firstAtLeast(raw.atSeconds, raw.atSeconds[first]! + SPAN_SECONDS);
    const line = new LineFit();
    for (let at = first; at < end; at++) line.add(raw.atSeconds[at]!, raw.bySeconds[at]!, spreadSeconds);
    for (const seconds of new Set([raw.atSeconds[first]!, raw.atSeconds[end - 1]!])) {
      smooth.atSeconds.push(seconds);
      smooth.bySeconds.push(line.at(seconds));
    }
  }
  return smooth;
}
