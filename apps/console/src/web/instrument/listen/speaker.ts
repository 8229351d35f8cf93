import type { Frame } from "@rigdeck/protocol";
import { SpeakerFeed } from "./speaker-feed.ts";

/** Sound starts this far ahead, to ride out uneven arrival. */
const LEAD_SECONDS = 0.09;
/** With more than this waiting, frames are dropped: what is heard must be what is happening. */
const MAX_LEAD_SECONDS = 0.4;

/**
 * Plays the frames of a one-channel view. It queues buffers end to end, because browsers allow an audio
 * worklet only on HTTPS pages, and a lab's console often has none.
 */
export class Speaker {
  private readonly context = new AudioContext();
  private readonly volume = this.context.createGain();
  private readonly feed = new SpeakerFeed(this.context.sampleRate);
  /** The end of what is queued, counted in sound samples so that buffers join exactly. */
  private queuedTo = 0;

  constructor() {
    this.volume.connect(this.context.destination);
  }

  /** `volume` is from 0 to 1, in steps that sound even. */
  adjust(volume: number, gateMicrovolts: number): void {
    this.volume.gain.setTargetAtTime(volume ** 2, this.context.currentTime, 0.02);
    this.feed.gateMicrovolts = gateMicrovolts;
  }

  play(frame: Frame): void {
    const { context, feed } = this;
    if (context.state === "suspended") void context.resume();
    const now = context.currentTime;
    const lead = this.queuedTo / context.sampleRate - now;
    const rateHz = frame.sampleRateHz / frame.samplesPerRow;
    const length = feed.lengthFor(frame.rows, rateHz);
    if (lead > MAX_LEAD_SECONDS || length === 0) return;
    if (lead <= 0) this.queuedTo = Math.ceil((now + LEAD_SECONDS) * context.sampleRate);

    const buffer = context.createBuffer(1, length, context.sampleRate);
    feed.convert(frame.values, rateHz, buffer.getChannelData(0));
    const source = new AudioBufferSourceNode(context, { buffer });
    source.connect(this.volume);
    source.start(this.queuedTo / context.sampleRate);
    this.queuedTo += length;
  }

  close(): void {
    void this.context.close();
  }
}
