import type { Run } from "../board/run.ts";
import { BLOCK_SAMPLES, Ring } from "../ring/ring.ts";
import type { LabClock } from "./lab-clock.ts";

/** Converts between a running board's recent samples and the time of day, to within a few milliseconds. */
export class SampleTimes {
  private readonly ring: Ring;

  constructor(
    private readonly run: Run,
    private readonly lab: LabClock,
  ) {
    this.ring = new Ring(run.ring);
  }

  /** The first sample of this run that the buffer can still give. */
  get oldestSample(): number {
    const span = this.ring.read(this.ring.seek(this.run.number, this.run.firstSample), 1);
    return span?.firstSample ?? this.run.firstSample;
  }

  get reachedSample(): number {
    return this.ring.reachedSample;
  }

  labNowUtcMs(): number {
    return this.lab.utcMs();
  }

  /** By this computer's clock. */
  utcMsOf(sample: number): number {
    const anchor = this.anchor();
    return anchor.takenAtUtcMs + (1000 * (sample - anchor.firstSample)) / this.run.sampleRateHz;
  }

  labUtcMsOf(sample: number): number {
    return this.utcMsOf(sample) + this.lab.offsetMs;
  }

  /** A time that has not been read from the board yet gives the newest sample. */
  sampleAt(labUtcMs: number): number {
    const newest = Math.max(this.run.firstSample, this.reachedSample - 1);
    return Math.min(
      newest,
      newest + Math.round(((labUtcMs - this.labUtcMsOf(newest)) * this.run.sampleRateHz) / 1000),
    );
  }

  private anchor() {
    const newest = this.ring.read(this.ring.seek(this.run.number, this.reachedSample - BLOCK_SAMPLES), 1);
    return newest ?? { firstSample: this.run.firstSample, takenAtUtcMs: this.run.startedAtUtcMs };
  }
}
