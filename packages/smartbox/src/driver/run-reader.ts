import { BoardError } from "../board-error.ts";
import { FIFO_WORDS } from "./endpoints.ts";
import { FrameDecoder, type Gap, type Stretch } from "./frame-decoder.ts";
import { type HeadstageChange, HeadstageWatch } from "./headstage-watch.ts";
import type { FrameLayout } from "./layout.ts";
import type { Rhythm } from "./rhythm.ts";

/** A sample was taken between these two readings of the driver's clock. */
export interface SampleMoment {
  sample: number;
  earliestMs: number;
  latestMs: number;
}

/** For a frame that is half made, and for words on their way into the FIFO. */
const SLACK_FRAMES = 2;

/** When the board took the sample that it was at during a call, which lasted from `fromMs` to `toMs`. */
export function momentDuring(fromMs: number, toMs: number, sampleRateHz: number) {
  const slackMs = (1000 * SLACK_FRAMES) / sampleRateHz;
  return { earliestMs: fromMs - slackMs, latestMs: toMs + slackMs };
}

export interface Reading {
  /** Views of a buffer that the next read reuses. */
  stretches: Stretch[];
  gaps: Gap[];
  headstages: HeadstageChange[];
  /** How full the board's FIFO was before this read, from 0 to 1. */
  fifoFill: number;
  /** The signal that this read had no room for. Above 0, read again at once. */
  backlogSeconds: number;
  /** From the FIFO's count at an earlier read, once all the words that it counted have arrived in order. */
  moment?: SampleMoment;
}

/** 2 MiB, which is 0.11 s of 256 channels at 30 kS/s. */
const MAX_READ_WORDS = 2 ** 20;

/** USB moves multiples of 1024 bytes fastest. */
const READ_UNIT_WORDS = 512;

/** Beside the FIFO lie two small buffers. A count beyond them all was garbled on its way. */
const MAX_COUNT_WORDS = FIFO_WORDS + 4096;

const SUSPECT_UNPLUGGED_MS = 250;
const SILENT_MS = 2000;
const LED_STEP_MS = 125;

/** Reads a continuous run from the FIFO and tells when it has gone wrong. */
export class RunReader {
  private readonly decoder: FrameDecoder;
  private readonly watch: HeadstageWatch;
  private idleSinceMs?: number;
  private unconfirmed?: SampleMoment;
  private leds = 0;

  constructor(
    private readonly rhythm: Rhythm,
    private readonly layout: FrameLayout,
  ) {
    this.decoder = new FrameDecoder(layout.wordsPerFrame, MAX_READ_WORDS);
    this.watch = new HeadstageWatch(layout);
  }

  async read(): Promise<Reading> {
    const { rhythm, decoder, layout } = this;
    if (decoder.overflowed) throw overflow();
    await this.moveLed();
    const askedAtMs = rhythm.clock.now();
    const status = await rhythm.poll();
    const polled = momentDuring(askedAtMs, rhythm.clock.now(), layout.sampleRateHz);
    const waiting = status.fifoWords <= MAX_COUNT_WORDS ? status.fifoWords : 0;
    const count = Math.min(MAX_READ_WORDS, waiting - (waiting % READ_UNIT_WORDS));
    if (count > 0) await rhythm.read(decoder.room(count));

    const { framesSeen, stumbles } = decoder;
    const { stretches, gaps } = decoder.decode(count);
    // What came before an overflow is good: it goes out first, and the next read fails.
    if (decoder.overflowed && stretches.length === 0) throw overflow();
    if (decoder.framesSeen > framesSeen) this.idleSinceMs = undefined;
    else await this.checkIdle();
    const leftWords = count === MAX_READ_WORDS ? waiting - count : 0;
    // Lost words would make the count too low, and with a backlog the next read would not reach them.
    const isClean = decoder.stumbles === stumbles;
    const sample = isClean && leftWords === 0 ? decoder.sampleAfter(waiting - count) : undefined;
    const moment = isClean && count > 0 ? this.unconfirmed : undefined;
    if (count > 0) this.unconfirmed = sample === undefined ? undefined : { sample, ...polled };
    return {
      moment,
      stretches,
      gaps,
      headstages: stretches.flatMap((stretch) => this.watch.check(stretch)),
      fifoFill: Math.min(1, waiting / FIFO_WORDS),
      backlogSeconds: leftWords / layout.wordsPerFrame / layout.sampleRateHz,
    };
  }

  /** Time counts from the first read without a frame, so a reader that was held up never blames the board. */
  private async checkIdle() {
    const nowMs = this.rhythm.clock.now();
    this.idleSinceMs ??= nowMs;
    const idleMs = nowMs - this.idleSinceMs;
    if (idleMs < SUSPECT_UNPLUGGED_MS) return;
    if (idleMs >= SILENT_MS || !(await this.rhythm.transport.isFrontPanelEnabled())) {
      throw new BoardError(
        "silent",
        "The board has stopped sending data; check its power and its USB cable.",
      );
    }
  }

  /** One lit LED travels for as long as someone reads. */
  private async moveLed() {
    const leds = 1 << (Math.floor(this.rhythm.clock.now() / LED_STEP_MS) % 8);
    if (leds === this.leds) return;
    this.leds = leds;
    this.rhythm.setLeds(leds);
    await this.rhythm.commit();
  }
}

const overflow = () =>
  new BoardError(
    "fifo-overflow",
    "The board's buffer overflowed and samples were lost because the computer did not read in time; close other programs, or use fewer channels or a lower rate.",
  );
