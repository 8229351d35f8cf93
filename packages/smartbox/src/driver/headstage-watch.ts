import { type Line, type Port, portOf } from "./endpoints.ts";
import { FRAMES_PER_BLOCK } from "./frame.ts";
import type { Stretch } from "./frame-decoder.ts";
import type { FrameLayout } from "./layout.ts";
import { chipAnswers } from "./replies.ts";

/** A chip stopped answering, or began again. One that is back has lost its calibration until the next scan. */
export interface HeadstageChange {
  port: Port;
  line: Line;
  connected: boolean;
  /** The start of the first block in the new state. */
  sample: number;
}

/** A chip counts as back after this many good blocks in a row, so that a bad contact is one event, not hundreds. */
const BLOCKS_TO_RETURN = 50;

/** Notices a loose headstage: its chip stops spelling out its name in every block. */
export class HeadstageWatch {
  private readonly goodBlocks: number[];

  constructor(private readonly layout: FrameLayout) {
    this.goodBlocks = layout.chips.map(() => BLOCKS_TO_RETURN);
  }

  check({ firstSample, frames }: Stretch) {
    const { chips, streams, wordsPerFrame } = this.layout;
    const changes: HeadstageChange[] = [];
    for (let block = 0; block < frames.length / (FRAMES_PER_BLOCK * wordsPerFrame); block++) {
      chips.forEach((chip, index) => {
        const before = this.goodBlocks[index]!;
        const after = chipAnswers(frames, streams, chip, block) ? Math.min(before + 1, BLOCKS_TO_RETURN) : 0;
        this.goodBlocks[index] = after;
        const connected = after === BLOCKS_TO_RETURN;
        if (connected === (before === BLOCKS_TO_RETURN)) return;
        const sample = firstSample + (connected ? block + 1 - BLOCKS_TO_RETURN : block) * FRAMES_PER_BLOCK;
        changes.push({ port: portOf(chip.line), line: chip.line, connected, sample });
      });
    }
    return changes;
  }
}
