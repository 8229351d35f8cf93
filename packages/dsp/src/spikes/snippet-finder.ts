/** A threshold of 0 or more is crossed upward, a negative one downward. */
export type SpikeTrigger =
  | { readonly kind: "threshold"; readonly microvolts: number }
  | { readonly kind: "edge"; readonly edge: "rising" | "falling" };

export interface Snippet {
  readonly triggerSample: number;
  /** The trigger is at index `samplesBefore`. */
  readonly microvolts: Float32Array;
}

/** The spike scope's window, as in Intan's software: 1 ms before the trigger and 2 ms after it. */
export function snippetWindow(sampleRateHz: number) {
  // 10000/3 Hz times 3 ms must come to 10, whichever way its last digit was rounded.
  const samplesIn = (ms: number) => Math.ceil((ms * sampleRateHz) / 1000 - 1e-9);
  return { samples: samplesIn(3) + 1, samplesBefore: samplesIn(1) };
}

/** Cuts snippets out of one filtered channel. What it finds does not depend on how the stream is split. */
export class SnippetFinder {
  private readonly window: ReturnType<typeof snippetWindow>;
  /** The end of the stream so far, which a later trigger's snippet may need. */
  private signal = new Float32Array(0);
  private levels = new Float32Array(0);
  private nextSample: number | undefined;
  /** The first sample that may still trigger. */
  private searchFrom = 0;

  /** `trigger` may be changed between pushes. */
  constructor(
    sampleRateHz: number,
    public trigger: SpikeTrigger,
  ) {
    this.window = snippetWindow(sampleRateHz);
  }

  /**
   * Gives the snippets that these samples complete. An edge trigger needs `digital`: the input's level at
   * each sample, 0 for low. Samples that do not continue the last push start a new search.
   */
  push(microvolts: ArrayLike<number>, firstSample: number, digital: ArrayLike<number> = []): Snippet[] {
    const { samples, samplesBefore } = this.window;
    const continues = firstSample === this.nextSample;
    if (!continues) this.searchFrom = firstSample + samplesBefore + 1;
    const kept = continues ? Math.min(samples, this.signal.length) : 0;
    this.signal = extend(this.signal, kept, microvolts, microvolts.length);
    this.levels = extend(this.levels, kept, digital, microvolts.length);
    this.nextSample = firstSample + microvolts.length;

    const origin = firstSample - kept;
    const samplesFromTrigger = samples - samplesBefore;
    const snippets: Snippet[] = [];
    let at = this.searchFrom - origin;
    while (at + samplesFromTrigger <= this.signal.length) {
      if (this.isActive(at) && !this.isActive(at - 1)) {
        const cut = this.signal.slice(at - samplesBefore, at + samplesFromTrigger);
        snippets.push({ triggerSample: origin + at, microvolts: cut });
        at += samplesFromTrigger;
      } else {
        at++;
      }
    }
    this.searchFrom = origin + at;
    return snippets;
  }

  private isActive(at: number) {
    const { trigger } = this;
    if (trigger.kind === "edge") return (this.levels[at] !== 0) === (trigger.edge === "rising");
    const value = this.signal[at]!;
    return trigger.microvolts >= 0 ? value >= trigger.microvolts : value <= trigger.microvolts;
  }
}

function extend(old: Float32Array, kept: number, added: ArrayLike<number>, addedLength: number) {
  const joined = new Float32Array(kept + addedLength);
  joined.set(old.subarray(old.length - kept));
  joined.set(added, kept);
  return joined;
}
