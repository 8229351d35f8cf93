import { type Bracket, MAX_DRIFT, narrowBracket } from "@rigdeck/dsp";
import type { Clock } from "../clock.ts";

/** A minute's worth, which reaches back past the longest lead-in. */
export const BRACKETS_KEPT = 64;

/** A time of day in whole milliseconds, read at some moment between two readings of the uptime. */
export function bracketOfReading(utcMs: number, fromUptimeMs: number, toUptimeMs: number): Bracket {
  const driftMs = MAX_DRIFT * (toUptimeMs - fromUptimeMs);
  return { atMs: toUptimeMs, lowMs: utcMs - toUptimeMs, highMs: utcMs + 1 - fromUptimeMs + driftMs };
}

/** The console's clock, as this computer knows it from asking. Until it has an answer, it is this computer's own. */
export class LabClock {
  /** The newest exchanges. They are against the uptime, so a step of this computer's clock does not move the lab's. */
  brackets: readonly Bracket[] = [];
  private best: Bracket | undefined;

  constructor(private readonly clock: Clock) {}

  /** What to add to this computer's time of day. */
  get offsetMs(): number {
    const { best, clock } = this;
    return best ? clock.uptimeMs() + (best.lowMs + best.highMs) / 2 - clock.utcMs() : 0;
  }

  utcMs(): number {
    return this.clock.utcMs() + this.offsetMs;
  }

  /** One exchange. `ask` gives the console's time, or fails. */
  async exchange(ask: () => Promise<number>): Promise<void> {
    const askedAtMs = this.clock.uptimeMs();
    const bracket = bracketOfReading(await ask(), askedAtMs, this.clock.uptimeMs());
    this.best = narrowBracket(bracket, this.best);
    this.brackets = [...this.brackets, bracket].slice(-BRACKETS_KEPT);
  }
}
