import { CHIPS, type ChipModel, HALF_MARKERS } from "./chips.ts";
import { REPLY_FRAME, SLOT } from "./command-lists.ts";
import { FRAMES_PER_BLOCK, replyColumn, SUPPLY_VOLTS_PER_COUNT, wordsPerFrame } from "./frame.ts";

/** What one stream's chip answered to the command lists during one block. */
export class Replies {
  constructor(
    private readonly frames: Uint16Array,
    private readonly streams: number,
    private readonly stream: number,
    private readonly block = 0,
  ) {}

  /** Whether an Intan chip is there and its words arrive unshifted. */
  get readable() {
    return this.spells("RHD", REPLY_FRAME.chipName) && this.spells("INTAN", REPLY_FRAME.company);
  }

  /** Whether anything at all drives the line. The first frame's replies are left over from earlier. */
  get varied() {
    const first = this.word(SLOT.setUp, 1);
    for (let frame = 2; frame < FRAMES_PER_BLOCK; frame++)
      if (this.word(SLOT.setUp, frame) !== first) return true;
    return false;
  }

  get chipId() {
    return this.byte(REPLY_FRAME.chipId);
  }

  get supplyVolts() {
    return this.word(SLOT.sensors, REPLY_FRAME.supply) * SUPPLY_VOLTS_PER_COUNT;
  }

  get celsius() {
    const first = this.word(SLOT.sensors, REPLY_FRAME.temperatureFirst);
    return (this.word(SLOT.sensors, REPLY_FRAME.temperatureSecond) - first) / 98.9 - 273.15;
  }

  /** Whether this is that model of chip, and for an RHD2164 that half of it. */
  isFrom(model: ChipModel, half = 0) {
    const { id, streams } = CHIPS[model];
    const rightHalf = streams === 1 || this.byte(REPLY_FRAME.halfMarker) === HALF_MARKERS[half];
    return this.readable && this.chipId === id && rightHalf;
  }

  private spells(text: string, firstFrame: number) {
    for (let index = 0; index < text.length; index++) {
      if (this.byte(firstFrame + index) !== text.charCodeAt(index)) return false;
    }
    return true;
  }

  private byte(frame: number) {
    return this.word(SLOT.setUp, frame) & 0xff;
  }

  private word(slot: number, frame: number) {
    const start = (this.block * FRAMES_PER_BLOCK + frame) * wordsPerFrame(this.streams);
    return this.frames[start + replyColumn(this.streams, this.stream, slot)]!;
  }
}

/** Whether every half of the chip whose first stream is `stream` answered rightly in a block. */
export function chipAnswers(
  frames: Uint16Array,
  streams: number,
  chip: { model: ChipModel; stream: number },
  block = 0,
) {
  for (let half = 0; half < CHIPS[chip.model].streams; half++) {
    if (!new Replies(frames, streams, chip.stream + half, block).isFrom(chip.model, half)) return false;
  }
  return true;
}
