import { setTimeout as sleep } from "node:timers/promises";
import { MAX_PART_BYTES } from "@rigdeck/protocol";

const PARTS_PER_SECOND = 4;

/** Holds all who share it to one rate together. Time that goes unused is not saved up. */
export class Pace {
  private freeAtMs = 0;

  constructor(private readonly megabytesPerSecond: () => number | null) {}

  /** Small at a low rate, so that the network sees no long bursts. */
  get partBytes(): number {
    return Math.min(MAX_PART_BYTES, Math.ceil(this.bytesPerSecond / PARTS_PER_SECOND));
  }

  /** Waits for the turn of this many bytes. */
  async take(bytes: number, signal: AbortSignal): Promise<void> {
    signal.throwIfAborted();
    const nowMs = performance.now();
    const turnMs = Math.max(nowMs, this.freeAtMs);
    this.freeAtMs = turnMs + (1000 * bytes) / this.bytesPerSecond;
    if (turnMs > nowMs) await sleep(turnMs - nowMs, undefined, { signal, ref: false });
  }

  private get bytesPerSecond(): number {
    return 1e6 * (this.megabytesPerSecond() ?? Infinity);
  }
}
