import { appendChecksums, type ClosedFile, type Disk, RecordingWriter } from "@rigdeck/formats";
import type { SessionFile } from "@rigdeck/protocol";
import { BLOCK_SAMPLES, Ring, type Span } from "../ring/ring.ts";
import { blocksMaker } from "./blocks.ts";
import type { Job, JobNews } from "./job.ts";

/** With the host's pause between turns, this keeps what a power cut can take under one second. */
const SYNC_INTERVAL_MS = 700;
const BLOCKS_PER_TURN = 250;

const RING_FULL = "the disk or the computer could not keep up, and the buffer filled";
const LOST_ON_USB = "they were lost or damaged on the way from the board";

/** Moves one recording from the ring to its files, and accounts for every sample that it does not find there. */
export class JobWriter {
  private readonly ring: Ring;
  private readonly files: RecordingWriter;
  private readonly toBlocks: ReturnType<typeof blocksMaker>;
  private readonly opened: SessionFile[] = [];
  private readonly closed: ClosedFile[] = [];
  private block: number | undefined;
  private nextSample: number;
  private untilSample: number;
  /** Whether the board has been read up to `untilSample`, so that nothing more will come. */
  private endIsRead = false;
  private syncedAtMs = performance.now();

  constructor(
    private readonly job: Job,
    disk: Disk,
    private readonly tell: (news: JobNews) => void,
  ) {
    const { folder, baseName, header, layout } = job;
    this.ring = new Ring(job.run.ring);
    this.toBlocks = blocksMaker(job.run, header);
    this.nextSample = job.fromSample;
    this.untilSample = job.untilSample;
    this.files = new RecordingWriter({
      ...{ folder, baseName, header, layout, disk },
      startedAt: new Date(job.startedAtUtcMs),
      minutesPerFile: job.splitMinutes,
      onFileOpened: ({ path, firstTimestamp }) => {
        this.tellClosed();
        this.opened.push({ path, firstTimestamp, samples: 0, bytes: 0, sha256: null });
      },
      onFileClosed: (file) => {
        this.tellOpened();
        // Other readers refuse a bare header, which a disk that fills can leave. Left listed as open, it is set aside.
        if (file.samples > 0) this.closed.push(file);
      },
    });
  }

  /** Ends the recording before this sample, which the board's thread has reached. */
  finishAt(sample: number): void {
    this.untilSample = Math.min(this.untilSample, sample);
    this.endIsRead = true;
  }

  /** Keeps the ring from overwriting the first block. */
  hold(): number {
    this.block ??= this.ring.seek(this.job.run.number, this.job.fromSample);
    this.ring.hold(this.block);
    return this.block;
  }

  /** Does a bounded amount of work. After `done` or a failure, the files are closed and the ring is let go. */
  turn(): "more" | "waiting" | "done" {
    let outcome: "more" | "waiting" | "done" = "done";
    try {
      outcome = this.writeNext();
      return outcome;
    } finally {
      if (outcome === "done") this.ring.release();
      this.tellOpened();
      this.tellClosed();
      this.tell({
        kind: "progress",
        samples: this.files.samplesWritten,
        bytes: this.files.bytesWritten,
        nextSample: this.nextSample,
      });
    }
  }

  private writeNext(): "more" | "waiting" | "done" {
    const block = this.hold();
    const span = this.ring.read(block, BLOCKS_PER_TURN);
    const { number } = this.job.run;
    if (span && (span.run < number || (span.run === number && span.firstSample < this.nextSample))) {
      this.block = this.ring.seek(number, this.nextSample);
      return "more";
    }
    const beyond = span ? span.run > number || span.firstSample >= this.untilSample : this.endIsRead;
    if (this.nextSample >= this.untilSample || beyond) {
      // A later run has begun before this one's end is known.
      if (span && span.run > number && !this.endIsRead) return "waiting";
      this.files.close();
      this.skipTo(this.untilSample, span?.run === number ? span : undefined);
      return "done";
    }
    if (span) this.write(span, block);
    if (performance.now() - this.syncedAtMs >= SYNC_INTERVAL_MS) {
      this.syncedAtMs = performance.now();
      this.files.sync();
    }
    const behind = this.ring.backlogBlocks >= BLOCKS_PER_TURN / 2;
    return span && (behind || this.endIsRead || this.nextSample >= this.untilSample) ? "more" : "waiting";
  }

  private write(span: Span, block: number): void {
    this.skipTo(span.firstSample, span);
    const samples = Math.min(span.samples, this.untilSample - span.firstSample);
    this.files.write(this.toBlocks(span.frames, span.firstSample - this.job.zeroSample, samples));
    this.nextSample += samples;
    this.block = block + samples / BLOCK_SAMPLES;
    this.ring.hold(this.block);
  }

  private skipTo(sample: number, next: Span | undefined): void {
    if (sample <= this.nextSample) return;
    const cause = !next || next.afterDrop ? RING_FULL : LOST_ON_USB;
    const firstTimestamp = this.nextSample - this.job.zeroSample;
    this.tell({ kind: "gap", gap: { firstTimestamp, samples: sample - this.nextSample, cause } });
    this.nextSample = sample;
  }

  private tellOpened(): void {
    if (this.opened.length > 0) this.tell({ kind: "opened", files: this.opened.splice(0) });
  }

  private tellClosed(): void {
    const files = this.closed.splice(0).map(({ piece: _, ...file }) => file);
    if (files.length === 0) return;
    this.tell({ kind: "closed", files });
    appendChecksums(this.job.folder, files);
  }
}
