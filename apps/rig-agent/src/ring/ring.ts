import type { Bracket } from "@rigdeck/dsp";

export const BLOCK_SAMPLES = 60;

/** All that a thread needs to open a ring; it survives `postMessage`. */
export interface RingMemory {
  readonly buffer: SharedArrayBuffer;
  readonly capacityBlocks: number;
  readonly frameWords: number;
}

/** Blocks that follow each other in time and in memory. */
export interface Span {
  run: number;
  firstSample: number;
  samples: number;
  /** When the first sample was taken. */
  takenAtUtcMs: number;
  /** Whether the ring was full just before the first sample, so that blocks had to be dropped. */
  afterDrop: boolean;
  /** Raw frames, in the ring's own memory. */
  frames: Uint16Array;
}

const [HEAD, HOLD, REACHED, BRACKETS, BRACKET_SLOTS] = [0, 1, 2, 3, 4];
/** Two slots of three numbers, so that one can be read while the other is written. */
const COUNTERS = BRACKET_SLOTS + 6;
const [RUN, FIRST_SAMPLE, TAKEN_AT, AFTER_DROP, LABELS] = [0, 1, 2, 3, 4];
const NO_HOLD = -1;

/**
 * The board's raw frames, in blocks, shared between threads without locks. Blocks are numbered for ever:
 * block `n` lies in slot `n % capacity`, and `head` is the number of the next one.
 *
 * The board's thread pushes and never waits. The writer holds the oldest block that it still needs; a push
 * that would overwrite it is dropped instead, which the writer later finds as a gap. So the writer never
 * reads a torn block. Analysis holds nothing and has to keep near the head.
 */
export class Ring {
  private readonly counters: BigInt64Array;
  private readonly bracketSlots: Float64Array;
  private readonly labels: Float64Array;
  private readonly words: Uint16Array;
  private readonly blockWords: number;
  private dropped = false;

  static allocate(capacityBlocks: number, frameWords: number): Ring {
    const bytes = 8 * COUNTERS + capacityBlocks * (8 * LABELS + 2 * BLOCK_SAMPLES * frameWords);
    const ring = new Ring({ buffer: new SharedArrayBuffer(bytes), capacityBlocks, frameWords });
    ring.release();
    return ring;
  }

  constructor(readonly memory: RingMemory) {
    const { buffer, capacityBlocks, frameWords } = memory;
    this.counters = new BigInt64Array(buffer, 0, COUNTERS);
    this.bracketSlots = new Float64Array(buffer, 8 * BRACKET_SLOTS, 6);
    this.labels = new Float64Array(buffer, 8 * COUNTERS, LABELS * capacityBlocks);
    this.words = new Uint16Array(buffer, 8 * (COUNTERS + LABELS * capacityBlocks));
    this.blockWords = BLOCK_SAMPLES * frameWords;
  }

  get head(): number {
    return this.load(HEAD);
  }

  /** The sample after the last one read in the newest run, whether it was kept or dropped. */
  get reachedSample(): number {
    return this.load(REACHED);
  }

  /** Blocks that the writer has yet to finish with. */
  get backlogBlocks(): number {
    const hold = this.load(HOLD);
    return hold === NO_HOLD ? 0 : Math.max(0, this.head - hold);
  }

  get isFull(): boolean {
    return this.backlogBlocks >= this.memory.capacityBlocks;
  }

  /** The newest run's samples against the uptime, as last seen. Set by the board's thread alone. */
  get bracket(): Bracket {
    while (true) {
      const count = this.load(BRACKETS);
      const [atMs = 0, lowMs = 0, highMs = 0] = this.bracketSlots.subarray(3 * (count % 2));
      if (this.load(BRACKETS) === count) return { atMs, lowMs, highMs };
    }
  }

  set bracket({ atMs, lowMs, highMs }: Bracket) {
    const count = this.load(BRACKETS) + 1;
    this.bracketSlots.set([atMs, lowMs, highMs], 3 * (count % 2));
    this.store(BRACKETS, count);
  }

  beginRun(firstSample: number): void {
    this.store(REACHED, firstSample);
    this.dropped = false;
  }

  /** Adds one block, or drops it if the ring is full. For the board's thread alone. */
  push(run: number, firstSample: number, takenAtUtcMs: number, frames: Uint16Array): void {
    const full = this.isFull;
    if (!full) {
      const head = this.head;
      const slot = head % this.memory.capacityBlocks;
      this.words.set(frames, slot * this.blockWords);
      this.labels.set([run, firstSample, takenAtUtcMs, Number(this.dropped)], slot * LABELS);
      this.store(HEAD, head + 1);
    }
    this.dropped = full;
    this.store(REACHED, firstSample + BLOCK_SAMPLES);
  }

  /** Keeps this block and all later ones from being overwritten. For the writer alone. */
  hold(block: number): void {
    this.store(HOLD, block);
  }

  release(): void {
    this.store(HOLD, NO_HOLD);
  }

  /** The oldest block that is not about to be overwritten: a sixteenth of the ring is left as a margin. */
  get oldest(): number {
    const { capacityBlocks } = this.memory;
    const safe = Math.max(0, this.head - capacityBlocks + Math.ceil(capacityBlocks / 16));
    const hold = this.load(HOLD);
    return hold === NO_HOLD ? safe : Math.min(safe, hold);
  }

  /** The first block still here that holds this sample of this run or a later one; `head` if none does yet. */
  seek(run: number, sample: number): number {
    let [low, high] = [this.oldest, this.head];
    while (low < high) {
      const middle = Math.floor((low + high) / 2);
      const order =
        this.label(middle, RUN) - run || this.label(middle, FIRST_SAMPLE) + BLOCK_SAMPLES - 1 - sample;
      if (order < 0) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** The longest span that starts at `block`, up to `maxBlocks`; undefined at the head. */
  read(block: number, maxBlocks: number): Span | undefined {
    const slot = block % this.memory.capacityBlocks;
    const most = Math.min(maxBlocks, this.head - block, this.memory.capacityBlocks - slot);
    if (most <= 0) return undefined;

    const run = this.label(block, RUN);
    const firstSample = this.label(block, FIRST_SAMPLE);
    const continues = (index: number) =>
      this.label(block + index, RUN) === run &&
      this.label(block + index, FIRST_SAMPLE) === firstSample + index * BLOCK_SAMPLES;
    let blocks = 1;
    while (blocks < most && continues(blocks)) blocks++;
    return {
      run,
      firstSample,
      samples: blocks * BLOCK_SAMPLES,
      takenAtUtcMs: this.label(block, TAKEN_AT),
      afterDrop: this.label(block, AFTER_DROP) === 1,
      frames: this.words.subarray(slot * this.blockWords, (slot + blocks) * this.blockWords),
    };
  }

  private label(block: number, field: number): number {
    return this.labels[(block % this.memory.capacityBlocks) * LABELS + field]!;
  }

  private load(counter: number): number {
    return Number(Atomics.load(this.counters, counter));
  }

  private store(counter: number, value: number): void {
    Atomics.store(this.counters, counter, BigInt(value));
  }
}
