import type { TriggerSettings } from "@rigdeck/protocol";

/** From a trigger until its source has been quiet for the time after. In board samples; the end is not included. */
export interface Episode {
  readonly triggerSample: number;
  endSample: number;
}

export type Verdict = "started" | "extended" | "held-off" | "limited";

/** Decides which triggers begin an episode, and when it ends. */
export class Episodes {
  current: Episode | undefined;
  private readonly recentTriggers: number[] = [];
  private heldOffUntil = -Infinity;

  constructor(
    private readonly settings: TriggerSettings,
    private readonly sampleRateHz: number,
  ) {}

  /** A cause held from `first` to `last`. One that outlasts a hold-off or the rate limit triggers when that ends. */
  cause(first: number, last = first): Verdict {
    const { afterSeconds, maxPerHour } = this.settings;
    const endSample = last + 1 + this.samplesIn(afterSeconds);
    if (this.current) {
      this.current.endSample = Math.max(this.current.endSample, endSample);
      return "extended";
    }
    const limitedUntil = (this.recentTriggers.at(-maxPerHour) ?? -Infinity) + this.samplesIn(3600);
    if (last < limitedUntil) return "limited";
    if (last < this.heldOffUntil) return "held-off";

    const triggerSample = Math.max(first, limitedUntil, this.heldOffUntil);
    this.current = { triggerSample, endSample };
    if (this.recentTriggers.push(triggerSample) > maxPerHour) this.recentTriggers.shift();
    return "started";
  }

  /** Everything before `sample` has been seen. Gives the episode that has thereby ended, if one has. */
  passTo(sample: number): Episode | undefined {
    const episode = this.current;
    if (!episode || sample < episode.endSample) return undefined;
    const { holdOffSeconds } = this.settings;
    // With no hold-off, a delayed trigger from another rig counts even if its cause lies inside this episode.
    this.heldOffUntil = holdOffSeconds > 0 ? episode.endSample + this.samplesIn(holdOffSeconds) : -Infinity;
    this.current = undefined;
    return episode;
  }

  private samplesIn(seconds: number): number {
    return Math.ceil(seconds * this.sampleRateHz);
  }
}
