import type { Run } from "../board/run.ts";
import { BLOCK_SAMPLES, Ring, type Span } from "../ring/ring.ts";

const BLOCKS_PER_SPAN = 100;

/** Reads one run from the ring without holding it. When it falls too far behind, it skips to the present. */
export class Follower {
  private readonly ring: Ring;
  private maxLagBlocks: number;
  private block: number;
  private skipped = false;

  /** It starts `backSeconds` in the past, as far as the ring reaches. */
  constructor(
    private readonly run: Run,
    backSeconds = 0,
  ) {
    this.ring = new Ring(run.ring);
    const blocksIn = (seconds: number) => Math.ceil((seconds * run.sampleRateHz) / BLOCK_SAMPLES);
    // Half of the ring, so that a span is never overwritten while it is being read.
    this.maxLagBlocks = Math.min(blocksIn(backSeconds + 1), Math.floor(run.ring.capacityBlocks / 2));
    const back = Math.min(blocksIn(backSeconds), Math.floor(0.8 * this.maxLagBlocks));
    this.block = Math.max(this.ring.seek(run.number, 0), this.ring.head - back);
  }

  /** Goes back, or on, to a sample, and from now on skips only when it must. */
  keepUpFrom(sample: number): void {
    this.maxLagBlocks = Math.floor(this.run.ring.capacityBlocks / 2);
    this.block = this.ring.seek(this.run.number, sample);
    this.skipped = (this.ring.read(this.block, 1)?.firstSample ?? sample) > sample;
  }

  /** What has arrived since the last call. Each span is valid until the next. */
  *news(): Generator<Span & { afterSkip: boolean }> {
    const { head } = this.ring;
    while (this.block < head) {
      if (this.ring.head - this.block > this.maxLagBlocks) {
        this.block = this.ring.head - 1;
        this.skipped = true;
      }
      const span = this.ring.read(this.block, Math.min(BLOCKS_PER_SPAN, Math.max(1, head - this.block)))!;
      if (span.run !== this.run.number) return;
      this.block += span.samples / BLOCK_SAMPLES;
      const afterSkip = this.skipped;
      this.skipped = false;
      yield { ...span, afterSkip };
    }
  }
}
