import { FIFO_WORDS } from "./endpoints.ts";
import { FRAMES_PER_BLOCK, hasMagic, TIMESTAMP_COLUMN, timestampAt } from "./frame.ts";

/** Whole blocks of raw frames with nothing missing between them. */
export interface Stretch {
  /** Counted from the start of the run, past the wrap of the board's own counter. */
  firstSample: number;
  frames: Uint16Array;
}

/** Samples that are in no stretch. A gap is reported together with the stretch that follows it. */
export interface Gap {
  firstSample: number;
  samples: number;
  /** Whether words were out of place, or whole frames were simply absent. */
  cause: "bad-frame" | "missing-frames";
}

const HEADER_WORDS = TIMESTAMP_COLUMN + 2;

/** A first timestamp from here on is no loss that a board could have had in the time: its counter began there. */
const LATE_ORIGIN = 2 ** 30;

/**
 * Finds the intact blocks in the words from the pipe, where they lie. A frame counts only if the next one
 * starts in its place with the next timestamp: a loss of whole frame lengths leaves every header where it
 * should be, and shows only as a jump after a frame that is spliced from two.
 */
export class FrameDecoder {
  /** Set when timestamps jump as they do after the FIFO has overflowed. Nothing is decoded from then on. */
  overflowed = false;
  /** Intact frames so far, whether or not their block turned out whole. */
  framesSeen = 0;
  /** Rises whenever words are out of place or timestamps jump. */
  stumbles = 0;
  private readonly words: Uint16Array;
  private end = 0;
  private position = 0;
  /** The intact frames just before `position` that make the start of a block. */
  private framesInBlock = 0;
  private lastSample?: number;
  private deliveredUntil = 0;
  private skippedWords = false;

  constructor(
    private readonly wordsPerFrame: number,
    maxReadWords: number,
    private readonly framesPerBlock = FRAMES_PER_BLOCK,
  ) {
    this.words = new Uint16Array(maxReadWords + (framesPerBlock + 1) * wordsPerFrame + HEADER_WORDS);
  }

  /** The first sample that the board had not finished when this many words were still to come. */
  sampleAfter(unreadWords: number): number | undefined {
    if (this.lastSample === undefined) return undefined;
    return this.lastSample + 1 + Math.floor((this.end - this.position + unreadWords) / this.wordsPerFrame);
  }

  /** The place for the next `count` words. This ends the life of the stretches given so far. */
  room(count: number) {
    const keepFrom = this.position - this.framesInBlock * this.wordsPerFrame;
    this.words.copyWithin(0, keepFrom, this.end);
    this.position -= keepFrom;
    this.end -= keepFrom;
    return this.words.subarray(this.end, this.end + count);
  }

  /** Takes in the `count` words that were put into `room`. */
  decode(count: number) {
    const { words, wordsPerFrame } = this;
    const found = { stretches: [] as Stretch[], gaps: [] as Gap[] };
    this.end += count;
    while (this.position + wordsPerFrame + HEADER_WORDS <= this.end && !this.overflowed) {
      const next = this.position + wordsPerFrame;
      const framed = hasMagic(words, this.position) && hasMagic(words, next);
      const timestamp = timestampAt(words, this.position);
      if (framed && (timestampAt(words, next) - timestamp) >>> 0 === 1) {
        this.position = next;
        this.accept(timestamp, found);
      } else {
        this.stumbles++;
        this.framesInBlock = 0;
        this.skippedWords ||= !framed;
        this.position = framed ? next : this.position + 1;
      }
    }
    return found;
  }

  private accept(timestamp: number, found: { stretches: Stretch[]; gaps: Gap[] }) {
    const { framesPerBlock } = this;
    if (this.lastSample === undefined) {
      this.deliveredUntil = timestamp >= LATE_ORIGIN ? timestamp - (timestamp % framesPerBlock) : 0;
      this.lastSample = this.deliveredUntil - 1;
    }
    const missing = (timestamp - this.lastSample - 1) >>> 0;
    if (missing * this.wordsPerFrame >= FIFO_WORDS / 2) {
      this.overflowed = true;
      return;
    }
    this.lastSample += missing + 1;
    this.framesSeen++;
    if (this.lastSample % framesPerBlock !== this.framesInBlock) this.framesInBlock = 0;
    else if (++this.framesInBlock === framesPerBlock)
      this.deliver(this.lastSample + 1 - framesPerBlock, found);
  }

  private deliver(firstSample: number, { stretches, gaps }: { stretches: Stretch[]; gaps: Gap[] }) {
    const samples = firstSample - this.deliveredUntil;
    if (samples > 0) {
      gaps.push({
        firstSample: this.deliveredUntil,
        samples,
        cause: this.skippedWords ? "bad-frame" : "missing-frames",
      });
    }
    const blockStart = this.position - this.framesPerBlock * this.wordsPerFrame;
    const last = stretches.at(-1);
    const adjoins =
      last && samples === 0 && last.frames.byteOffset + last.frames.byteLength === 2 * blockStart;
    if (adjoins) last.frames = this.words.subarray(blockStart - last.frames.length, this.position);
    else stretches.push({ firstSample, frames: this.words.subarray(blockStart, this.position) });
    this.deliveredUntil = firstSample + this.framesPerBlock;
    this.framesInBlock = 0;
    this.skippedWords = false;
  }
}
