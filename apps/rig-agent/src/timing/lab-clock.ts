import type { Clock } from "../clock.ts";

const READINGS_KEPT = 8;

/** The console's clock, as this computer knows it from asking. Until it has an answer, it is this computer's own. */
export class LabClock {
  /** Against the uptime, so that a step of this computer's clock does not move the lab's. */
  private readings: { offsetMs: number; roundTripMs: number }[] = [];

  constructor(private readonly clock: Clock) {}

  /** What to add to this computer's time of day. */
  get offsetMs(): number {
    const [best] = this.readings.toSorted((a, b) => a.roundTripMs - b.roundTripMs);
    return best ? this.clock.uptimeMs() + best.offsetMs - this.clock.utcMs() : 0;
  }

  utcMs(): number {
    return this.clock.utcMs() + this.offsetMs;
  }

  /** One exchange. `ask` gives the console's time, or fails. */
  async exchange(ask: () => Promise<number>): Promise<void> {
    const askedAtMs = this.clock.uptimeMs();
    const labUtcMs = await ask();
    const roundTripMs = this.clock.uptimeMs() - askedAtMs;
    const reading = { offsetMs: labUtcMs - askedAtMs - roundTripMs / 2, roundTripMs };
    this.readings = [...this.readings, reading].slice(-READINGS_KEPT);
  }
}
