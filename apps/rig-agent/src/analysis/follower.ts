import type { Run } from "../board/run.ts";
import { BLOCK_SAMPLES, Ring, type Span } from "../ring/ring.ts";

const BLOCKS_PER_SPAN = 100;

/** Reads one run from the ring without holding it. When it falls too far behind, it skips to the present. */
export class Follower {
  private readonly ring: Ring;
  private readonly maxLagBlocks: number;
  private block: number;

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

  /** What has arrived since the last call. Each span is valid until the next. */
  *news(): Generator<Span> {
    const { head } = this.ring;
    if (head - this.block > this.maxLagBlocks) this.block = head - 1;
    while (this.block < head) {
      const span = this.ring.read(this.block, Math.min(BLOCKS_PER_SPAN, head - this.block))!;
      if (span.run !== this.run.number) return;
      this.block += span.samples / BLOCK_SAMPLES;
      yield span;
    }
  }
}
