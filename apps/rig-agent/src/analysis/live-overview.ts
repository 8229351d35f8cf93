import { join } from "node:path";
import type { SliceTap } from "@rigdeck/dsp";
import {
  enabledChannels,
  OverviewBuilder,
  OverviewFile,
  overviewName,
  shownChannels,
} from "@rigdeck/formats";
import type { SampleRange } from "@rigdeck/protocol";
import { columnOf } from "../board/run.ts";
import type { Span } from "../ring/ring.ts";
import { blocksMaker } from "../writing/blocks.ts";
import type { Job } from "../writing/job.ts";

/** In seconds of signal. Viewers see rows once they are stored; after a crash, only those that were vouched for count. */
const STORE_EVERY_SECONDS = 4;
const STORES_PER_COVER = 8;
/** Rows that have waited this long for the disk are dropped. */
const MAX_WAITING_SECONDS = 60;

/**
 * Builds a recording's overview while it is being written, from what the health monitor measures anyway. It never
 * waits for the disk and never fails: whatever it misses is made from the files when the session has ended.
 */
export class LiveOverview {
  /** Resolves once its file is closed. */
  readonly done: Promise<void>;
  private resolveDone!: () => void;
  private readonly channels: ReturnType<typeof shownChannels>;
  private readonly builder: OverviewBuilder;
  private readonly toBlocks: ReturnType<typeof blocksMaker>;
  private untilSample: number;
  /** The stretches that it has followed without a break, from the recording's first sample. */
  private followed: SampleRange[] = [[0, 0]];
  private reached = 0;
  private storedUpTo = 0;
  private stores = 0;
  private storing: Promise<void> | undefined;
  private file: OverviewFile | undefined;

  constructor(readonly job: Job) {
    const { run, header } = job;
    this.channels = shownChannels(enabledChannels(header));
    const amplifiers = this.channels.filter(({ type }) => type === "amplifier");
    this.builder = new OverviewBuilder(
      this.channels,
      amplifiers.map((channel) => columnOf(run, channel)),
    );
    this.toBlocks = blocksMaker(run, { ...header, temperatureSensors: 0 });
    this.untilSample = job.untilSample;
    this.done = new Promise((resolve) => {
      this.resolveDone = resolve;
    });
  }

  get isOver(): boolean {
    return this.job.fromSample + this.reached >= this.untilSample;
  }

  finishAt(sample: number): void {
    this.untilSample = Math.min(this.untilSample, sample);
  }

  /** Takes the part of a span that is the recording's: how many samples those are, and the tap for measuring them. */
  add(
    { frames, firstSample, samples: offered }: Span,
    afterSkip: boolean,
  ): { samples: number; tap?: SliceTap } {
    this.storeWhenDue();
    const { fromSample } = this.job;
    const samples = Math.max(0, Math.min(offered, this.untilSample - firstSample));
    const start = Math.min(firstSample, this.untilSample) - fromSample;
    if (afterSkip) this.followed.push([start, start]);
    this.reached = start + samples;
    this.followed.at(-1)![1] = this.reached;
    return { samples, tap: this.builder.add(this.toBlocks(frames, start, samples), start) };
  }

  async close(): Promise<void> {
    await this.storing;
    await this.store(true);
    await this.file?.close().catch(() => {});
    this.resolveDone();
  }

  private storeWhenDue(): void {
    const waitingSeconds = (this.reached - this.storedUpTo) / this.job.run.sampleRateHz;
    if (waitingSeconds < STORE_EVERY_SECONDS) return;
    if (!this.storing) {
      this.storing = this.store(++this.stores % STORES_PER_COVER === 0).then(() => {
        this.storing = undefined;
      });
    } else if (waitingSeconds > MAX_WAITING_SECONDS) {
      this.builder.take();
      this.forgetFollowed();
    }
  }

  private async store(vouch: boolean): Promise<void> {
    const { folder, recording, run } = this.job;
    const rows = this.builder.take();
    const followed = structuredClone(this.followed);
    this.storedUpTo = this.reached;
    if (vouch) this.followed = this.followed.slice(-1);
    if (this.reached === 0) return;
    try {
      const contents = { sampleRateHz: run.sampleRateHz, channels: this.channels };
      this.file ??= await OverviewFile.create(join(folder, overviewName(recording)), contents);
      await this.file.store(rows);
      if (vouch) await this.file.cover(followed);
    } catch {
      // The writer reports what is wrong with this disk.
      this.forgetFollowed();
    }
  }

  private forgetFollowed(): void {
    this.followed = [[this.reached, this.reached]];
    this.storedUpTo = this.reached;
  }
}
