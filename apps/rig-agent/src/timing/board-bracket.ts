import type { Bracket } from "@rigdeck/dsp";
import type { SampleMoment } from "@rigdeck/smartbox";

/** How far the uptime is ahead of a run's samples, counted at their nominal rate. */
export function boardBracket(moment: SampleMoment, sampleRateHz: number, uptimeOriginMs: number): Bracket {
  const atMs = (1000 * moment.sample) / sampleRateHz;
  return {
    atMs,
    lowMs: moment.earliestMs - uptimeOriginMs - atMs,
    highMs: moment.latestMs - uptimeOriginMs - atMs,
  };
}
