import { type Wander, wanderAt } from "@rigdeck/dsp";

/**
 * Puts one recording on the reference's axis, which is seconds since the reference session's start. A sample `s`
 * nominal seconds after the recording's first lies at `offsetSeconds + s / (1 + driftPpm / 1e6)`.
 */
export interface Alignment {
  /** The reference's recording whose sample clock this is against, from 1. */
  readonly referenceRecording: number;
  /** True if it rests on the computers' clocks, false if on sync pulses. */
  readonly approximate: boolean;
  readonly offsetSeconds: number;
  /** How much faster this board's clock runs than the reference's. */
  readonly driftPpm: number;
  /** A bound from `fromSeconds` to `toSeconds`; null if the clocks were never compared. */
  readonly errorSeconds: number | null;
  /** On the reference's axis: the first and the last matched edge, or else the whole recording. */
  readonly fromSeconds: number;
  readonly toSeconds: number;
  /** The furthest that a matched edge lies from the line. */
  readonly residualSeconds: number | null;
  /** If the clocks did not keep to the line: what to add to it at `s`, and the bound then. */
  readonly wander: (Wander & { readonly errorSeconds: number }) | null;
  readonly pulsesMatched: number;
  /** In all of this recording. */
  readonly pulses: number;
}

/** Where a sample lies on the reference's axis, from its nominal seconds after the recording's first. */
export function onAxis({ offsetSeconds, driftPpm, wander }: Alignment, seconds: number): number {
  return offsetSeconds + seconds / (1 + driftPpm / 1e6) + (wander ? wanderAt(wander, seconds) : 0);
}

/** The bound for `onAxis`. */
export const errorOf = ({ wander, errorSeconds }: Alignment) => wander?.errorSeconds ?? errorSeconds;
