import { estimateNoiseMicrovolts, type Snippet, SnippetFinder } from "@rigdeck/dsp";
import { type ChannelSettings, FRAME_SCALES, type Frame } from "@rigdeck/protocol";
import { clamp } from "../traces/scales.ts";
import { RecentSamples } from "./recent-samples.ts";

/** What a changed threshold is tried on at once. */
const KEPT_SECONDS = 10;
const RATE_SECONDS = 5;
const NOISE_SECONDS = 0.5;
/** Past these counts the oldest are forgotten. */
const MAX_SPIKES = 20_000;
const MAX_EVENTS = 500;
const MAX_SNIPPETS = 30;

export const NOISE_MULTIPLE = 4.5;

/** Never 0, which stands for no threshold. */
export const thresholdFromNoise = (noiseMicrovolts: number) =>
  clamp(Math.round(-NOISE_MULTIPLE * noiseMicrovolts), -5000, -1);

type Trigger = Pick<ChannelSettings, "thresholdMicrovolts" | "scopeTrigger">;

/** The spikes of one channel and the edges of one TTL input, from frames that hold those two in that order. */
export class SpikeTrain {
  readonly run: number;
  readonly sampleRateHz: number;
  /** Rising sample numbers. Events are falling edges if those trigger the scope, and otherwise rising ones. */
  spikes: number[] = [];
  events: number[] = [];
  snippets: Snippet[] = [];
  /** Stands in while the channel has no threshold; null until there is enough to judge the noise from. */
  automaticMicrovolts: number | null = null;
  private readonly signal: RecentSamples;
  private readonly levels: RecentSamples;
  private finders: { spikes: SnippetFinder | null; edges: SnippetFinder } | undefined;
  private searchedFrom = 0;

  constructor(
    like: Pick<Frame, "run" | "sampleRateHz">,
    private trigger: Trigger,
  ) {
    this.run = like.run;
    this.sampleRateHz = like.sampleRateHz;
    this.signal = new RecentSamples(Math.ceil(KEPT_SECONDS * like.sampleRateHz));
    this.levels = new RecentSamples(Math.ceil(KEPT_SECONDS * like.sampleRateHz));
  }

  append(frame: Frame): void {
    this.signal.append(frame, 0, FRAME_SCALES.amplifier.gain);
    this.levels.append(frame, 1, 1);
    if (this.automaticMicrovolts === null && this.signal.length >= NOISE_SECONDS * this.sampleRateHz) {
      this.automaticMicrovolts = thresholdFromNoise(this.noiseMicrovolts());
      this.restart();
    } else if (this.finders) {
      this.search(frame.rows);
    } else {
      this.restart();
    }
  }

  setTrigger(trigger: Trigger): void {
    const { thresholdMicrovolts, scopeTrigger } = this.trigger;
    if (trigger.thresholdMicrovolts === thresholdMicrovolts && trigger.scopeTrigger === scopeTrigger) return;
    this.trigger = trigger;
    this.restart();
  }

  /** Forgets everything found so far. */
  clear(): void {
    this.spikes = [];
    this.events = [];
    this.snippets = [];
    this.searchedFrom = this.signal.end;
  }

  noiseMicrovolts(): number {
    return estimateNoiseMicrovolts(this.signal.last(this.sampleRateHz));
  }

  /** Of the last second. */
  rmsMicrovolts(): number {
    const second = this.signal.last(this.sampleRateHz);
    return Math.sqrt(second.reduce((sum, value) => sum + value * value, 0) / Math.max(1, second.length));
  }

  spikesPerSecond(): number {
    const samples = Math.min(
      RATE_SECONDS * this.sampleRateHz,
      this.signal.length,
      this.signal.end - this.searchedFrom,
    );
    const older = this.spikes.findLastIndex((sample) => sample < this.signal.end - samples);
    return ((this.spikes.length - 1 - older) * this.sampleRateHz) / Math.max(1, samples);
  }

  /** The events for which all spikes from `beforeMs` to `afterMs` are known; others would dilute a mean. */
  completeEvents(beforeMs: number, afterMs: number): number[] {
    const perMs = this.sampleRateHz / 1000;
    const known = this.spikes.length < MAX_SPIKES ? this.searchedFrom : this.spikes[0]!;
    return this.events.filter(
      (at) => at - beforeMs * perMs >= known && at + afterMs * perMs <= this.signal.end,
    );
  }

  private restart(): void {
    const { thresholdMicrovolts, scopeTrigger } = this.trigger;
    const microvolts = thresholdMicrovolts || this.automaticMicrovolts;
    const edge = scopeTrigger === "falling" ? "falling" : "rising";
    this.finders = {
      spikes:
        microvolts === null ? null : new SnippetFinder(this.sampleRateHz, { kind: "threshold", microvolts }),
      edges: new SnippetFinder(this.sampleRateHz, { kind: "edge", edge }),
    };
    this.clear();
    this.searchedFrom -= this.signal.length;
    this.search(this.signal.length);
  }

  private search(count: number): void {
    const microvolts = this.signal.last(count);
    const first = this.signal.end - microvolts.length;
    const spikes = this.finders?.spikes?.push(microvolts, first) ?? [];
    const edges = this.finders?.edges.push(microvolts, first, this.levels.last(count)) ?? [];
    keepLast(this.spikes, spikes.map(triggerSample), MAX_SPIKES);
    keepLast(this.events, edges.map(triggerSample), MAX_EVENTS);
    keepLast(this.snippets, this.trigger.scopeTrigger === "threshold" ? spikes : edges, MAX_SNIPPETS);
  }
}

const triggerSample = (snippet: Snippet) => snippet.triggerSample;

function keepLast<Item>(items: Item[], added: readonly Item[], limit: number): void {
  for (const item of added) items.push(item);
  if (items.length > limit) items.splice(0, items.length - limit);
}
