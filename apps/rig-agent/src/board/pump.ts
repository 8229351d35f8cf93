import { setImmediate } from "node:timers/promises";
import { type Bracket, narrowBracket } from "@rigdeck/dsp";
import type { Run as BoardRun, Clock, HeadstageChange, Reading, SampleMoment } from "@rigdeck/smartbox";
import { BLOCK_SAMPLES, type Ring } from "../ring/ring.ts";

/** Short enough for a live view, and long enough that each read is worth its three control transfers. */
const READ_INTERVAL_MS = 20;

export interface PumpOptions {
  run: number;
  /** The driver's. */
  clock: Clock;
  /** For an emulated board that runs faster than real time: when the ring is full, wait instead of dropping. */
  patient: boolean;
  onFifoFill(fill: number): void;
  onHeadstage(change: HeadstageChange): void;
}

/** How far the uptime, which all threads count from one origin, is ahead of a run's samples at their nominal rate. */
function bracketOf({ sample, earliestMs, latestMs }: SampleMoment, { layout }: BoardRun): Bracket {
  const atMs = (1000 * sample) / layout.sampleRateHz;
  const { timeOrigin } = performance;
  return { atMs, lowMs: earliestMs - timeOrigin - atMs, highMs: latestMs - timeOrigin - atMs };
}

/** Moves one run from the board's FIFO into the ring. It waits for nothing but the board. */
export class Pump {
  private stopped = false;
  private flowing: Promise<void> | undefined;

  /** Waits for the run's first block, since only that tells where the board's counter began. */
  static async prime(source: BoardRun, ring: Ring, options: PumpOptions): Promise<Pump> {
    let reading = await source.read();
    while (reading.stretches.length === 0) {
      await options.clock.sleep(2);
      reading = await source.read();
    }
    const firstSample = (reading.gaps[0] ?? reading.stretches[0]!).firstSample;
    ring.beginRun(firstSample);
    ring.bracket = bracketOf({ sample: firstSample, ...source.began }, source);
    return new Pump(firstSample, source, ring, options, { reading, readAtUtcMs: Date.now() });
  }

  private constructor(
    readonly firstSample: number,
    private readonly source: BoardRun,
    private readonly ring: Ring,
    private readonly options: PumpOptions,
    private readonly first: { reading: Reading; readAtUtcMs: number },
  ) {}

  /** Resolves after `stop`, and fails when the board does. */
  flow(): Promise<void> {
    this.flowing ??= this.loop();
    return this.flowing;
  }

  async stop(): Promise<void> {
    this.stopped = true;
    await this.flowing?.catch(() => {});
    await this.source.stop();
  }

  private async loop(): Promise<void> {
    let { reading, readAtUtcMs } = this.first;
    while (true) {
      const { moment } = reading;
      if (moment) this.ring.bracket = narrowBracket(bracketOf(moment, this.source), this.ring.bracket);
      await this.store(reading, readAtUtcMs);
      this.options.onFifoFill(this.options.patient ? 0 : reading.fifoFill);
      for (const change of reading.headstages) this.options.onHeadstage(change);
      await (reading.backlogSeconds > 0 ? setImmediate() : this.options.clock.sleep(READ_INTERVAL_MS));
      if (this.stopped) return;
      readAtUtcMs = Date.now();
      reading = await this.source.read();
    }
  }

  private async store({ stretches, backlogSeconds }: Reading, readAtUtcMs: number): Promise<void> {
    const { sampleRateHz, wordsPerFrame } = this.source.layout;
    const blockWords = BLOCK_SAMPLES * wordsPerFrame;
    const last = stretches.at(-1);
    if (!last) return;
    const newestSample =
      last.firstSample + last.frames.length / wordsPerFrame + backlogSeconds * sampleRateHz;
    for (const { firstSample, frames } of stretches) {
      for (let at = 0, sample = firstSample; at < frames.length; at += blockWords, sample += BLOCK_SAMPLES) {
        while (this.options.patient && this.ring.isFull && !this.stopped) await this.options.clock.sleep(2);
        const takenAtUtcMs = readAtUtcMs - (1000 * (newestSample - sample)) / sampleRateHz;
        this.ring.push(this.options.run, sample, takenAtUtcMs, frames.subarray(at, at + blockWords));
      }
    }
  }
}
