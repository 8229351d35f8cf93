import type { PlannedSession } from "@rigdeck/protocol";
import type { Clock } from "../clock.ts";

/** Less than this is the slewing of a clock, or a stall between two readings. */
export const LEAST_STEP_MS = 2000;
/** Sessions that a step up to this size takes the time of are recorded late. Past it, the computer has probably slept. */
const MAX_STEP_MADE_UP_MS = 2 * 3_600_000;

/** Gives a function that tells how far forward the time of day has jumped since its last call, or 0. */
export function watchForSteps(clock: Clock): () => number {
  let offsetMs = clock.utcMs() - clock.uptimeMs();
  return () => {
    const before = offsetMs;
    offsetMs = clock.utcMs() - clock.uptimeMs();
    return Math.abs(offsetMs - before) < LEAST_STEP_MS ? 0 : offsetMs - before;
  };
}

/**
 * By id, new ends for the sessions that a step leaves no time for: they follow one another at their full length,
 * from when the rig is free.
 */
export function madeUpEnds(
  pending: readonly PlannedSession[],
  stepMs: number,
  freeFromUtcMs: number,
): Map<string, number> {
  const ends = new Map<string, number>();
  if (stepMs < 0 || stepMs > MAX_STEP_MADE_UP_MS) return ends;
  let reachedUtcMs = freeFromUtcMs;
  for (const { id, startUtcMs, endUtcMs } of pending) {
    // Sessions with no pause between them would otherwise never catch up.
    if (endUtcMs > reachedUtcMs || startUtcMs > freeFromUtcMs + MAX_STEP_MADE_UP_MS) break;
    reachedUtcMs += endUtcMs - startUtcMs;
    ends.set(id, reachedUtcMs);
  }
  return ends;
}
