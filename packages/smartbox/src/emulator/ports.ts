import { AMPLIFIER_ZERO, type Columns } from "@rigdeck/dsp";
import { LINES, SECOND_HALF } from "../driver/endpoints.ts";
import {
  amplifierColumn,
  CHANNELS_PER_STREAM,
  replyColumn,
  SLOT_COUNT,
  wordsPerFrame,
} from "../driver/frame.ts";
import type { Chip } from "./chip.ts";
import { type Signal, toCode } from "./signals/signal.ts";

/** Frames are made this many at a time, which keeps them in the processor's nearest cache. */
export const BATCH_FRAMES = 60;

const SOURCES = 16;

/** What a fault does to a port. */
export interface PortState {
  pulled: boolean;
  cableMeters?: number;
}

interface Link {
  chip: Chip;
  line: number;
  /** Where each of the chip's amplifiers lies in a frame. */
  columns: number[];
  pulled: boolean;
  bitSlip: number;
}

const slipped = (word: number, bits: number) => (bits > 0 ? word << bits : word >> -bits) & 0xffff;

/** Everything behind the four ports: fills in the words of a frame that come from chips. */
export class Ports {
  /** The batch of frames under construction. Behind it, at the same stride, lie the sources not streamed. */
  words = new Uint16Array(0);
  private readonly links: Link[];
  private readonly replies = new Uint16Array(SOURCES * SLOT_COUNT);
  private readonly columnOf = new Int32Array(SOURCES * CHANNELS_PER_STREAM);
  private amplifiers: Columns = { words: this.words, stride: 0, columns: [] };
  private streamed: number[] = [];
  private repeatedStreams: number[] = [];
  private sampleRateHz = 0;

  /** `chips` are in line order, which is also the order of the signal's channels. */
  constructor(
    chips: Chip[],
    private readonly signal: Signal,
    private readonly stateOf: (port: number) => PortState,
  ) {
    this.links = chips.map((chip) => ({
      chip,
      line: LINES.indexOf(chip.spec.line),
      columns: [],
      pulled: false,
      bitSlip: 0,
    }));
  }

  /** Lays out the frames of a run whose enabled streams carry these sources. */
  route(streamed: number[]) {
    const stride = wordsPerFrame(streamed.length);
    let spare = 0;
    for (let index = 0; index < this.columnOf.length; index++) {
      const stream = streamed.indexOf(Math.floor(index / CHANNELS_PER_STREAM));
      this.columnOf[index] =
        stream >= 0
          ? amplifierColumn(streamed.length, stream, index % CHANNELS_PER_STREAM)
          : (1 + Math.floor(spare / stride)) * BATCH_FRAMES * stride + (spare++ % stride);
    }
    for (const link of this.links) {
      link.columns = Array.from({ length: link.chip.amplifiers }, (_, channel) =>
        this.column(link.line + (channel >> 5) * SECOND_HALF, channel % CHANNELS_PER_STREAM),
      );
    }
    this.streamed = streamed;
    this.repeatedStreams = [...streamed.keys()].filter(
      (stream) => streamed.indexOf(streamed[stream]!) < stream,
    );
    this.words = new Uint16Array((1 + Math.ceil(spare / stride)) * BATCH_FRAMES * stride);
    this.amplifiers = { words: this.words, stride, columns: this.links.flatMap((link) => link.columns) };
  }

  /** Where a source's channel lies, counted from the start of its frame in `words`. */
  column(source: number, channel: number) {
    return this.columnOf[source * CHANNELS_PER_STREAM + channel]!;
  }

  /** Takes the cables as they are now, with four bits of delay a port. */
  connect(delays: number, sampleRateHz: number) {
    this.sampleRateHz = sampleRateHz;
    for (const link of this.links) {
      const port = link.line >> 1;
      const { pulled, cableMeters } = this.stateOf(port);
      link.pulled = pulled;
      link.bitSlip = link.chip.bitSlip((delays >> (4 * port)) & 15, sampleRateHz, cableMeters);
      if (pulled) link.chip.losePower();
    }
  }

  beginBatch(firstSample: number, count: number) {
    this.signal.fill(this.amplifiers, firstSample, count, this.sampleRateHz);
  }

  /** Finishes the frame at `start` and sends its commands: three for each port in turn. */
  exchange(start: number, commands: Uint16Array) {
    const { words, replies, streamed } = this;
    for (let stream = 0; stream < streamed.length; stream++) {
      for (let slot = 0; slot < SLOT_COUNT; slot++) {
        words[start + replyColumn(streamed.length, stream, slot)] =
          replies[streamed[stream]! * SLOT_COUNT + slot]!;
      }
    }
    for (const link of this.links) {
      this.shapeSamples(link, start);
      this.send(link, commands);
    }
    for (const stream of this.repeatedStreams) {
      for (let channel = 0; channel < CHANNELS_PER_STREAM; channel++) {
        words[start + amplifierColumn(streamed.length, stream, channel)] =
          words[start + this.column(streamed[stream]!, channel)]!;
      }
    }
  }

  private shapeSamples({ chip, columns, pulled, bitSlip }: Link, start: number) {
    const { words } = this;
    if (chip.channelUnderTest >= 0) {
      const at = start + columns[chip.channelUnderTest]!;
      const pickedUp = this.signal.isTestPattern ? 0 : words[at]! - AMPLIFIER_ZERO;
      words[at] = toCode(pickedUp + chip.testCounts);
    }
    if (!pulled && !chip.settling && bitSlip === 0) return;
    for (const column of columns) {
      const code = chip.settling ? AMPLIFIER_ZERO : words[start + column]!;
      words[start + column] = pulled ? 0 : slipped(code, bitSlip);
    }
  }

  private send({ chip, line, pulled, bitSlip }: Link, commands: Uint16Array) {
    for (let slot = 0; slot < SLOT_COUNT; slot++) {
      const reply = pulled ? 0 : chip.execute(commands[(line >> 1) * SLOT_COUNT + slot]!);
      this.replies[line * SLOT_COUNT + slot] = slipped(reply & 0xffff, bitSlip);
      if (chip.halves === 2) {
        this.replies[(line + SECOND_HALF) * SLOT_COUNT + slot] = slipped(reply >>> 16, bitSlip);
      }
    }
    chip.endFrame(this.sampleRateHz);
  }
}
