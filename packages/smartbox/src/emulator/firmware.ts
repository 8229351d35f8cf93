import { TICKS_PER_FRAME } from "../driver/cable.ts";
import {
  CONTROL,
  DAC_COUNT,
  FIFO_WORDS,
  MANUAL_DAC_STREAM,
  MAX_STREAMS,
  TRIGGER,
  WIRE_IN,
} from "../driver/endpoints.ts";
import {
  adcColumn,
  MAGIC,
  SLOT_COUNT,
  TIMESTAMP_COLUMN,
  ttlInColumn,
  ttlOutColumn,
  wordsPerFrame,
} from "../driver/frame.ts";
import { Dacs } from "./dacs.ts";
import { Fifo } from "./fifo.ts";
import { BATCH_FRAMES, type Ports } from "./ports.ts";
import { Sequencer } from "./sequencer.ts";

/** The board's own connectors, asked once a frame. */
export interface Connectors {
  /** Sees the TTL outputs, writes the eight ADC codes at `words[at]`, and gives the TTL inputs. */
  sample(runSeconds: number, ttlOut: number, words: Uint16Array, at: number): number;
}

/** The FPGA under Intan's Rhythm firmware. It knows no time: frames are made when asked for. */
export class Firmware {
  readonly wires = new Uint16Array(32);
  readonly fifo = new Fifo();
  readonly sequencer = new Sequencer(this.wires);
  readonly dacs = new Dacs(this.wires);
  sampleRateHz = 30_000;
  running = false;
  /** Where the timestamps of a continuous run begin; 0 on a real board. */
  counterStart = 0;
  private firstSample = 0;
  private sample = 0;
  private sources: number[] = [];
  private streams = 0;

  constructor(
    private readonly ports: Ports,
    private readonly connectors: Connectors,
  ) {}

  get continuous() {
    return (this.wires[WIRE_IN.control]! & CONTROL.continuous) !== 0;
  }

  get wordsPerFrame() {
    return wordsPerFrame(this.streams);
  }

  get runSeconds() {
    return (this.sample - this.firstSample) / this.sampleRateHz;
  }

  update(wires: Uint16Array) {
    this.wires.set(wires);
    if (!(wires[WIRE_IN.control]! & CONTROL.reset)) return;
    this.running = false;
    this.sampleRateHz = 30_000;
    this.fifo.clear();
  }

  trigger(address: number, bit: number) {
    const argument = this.wires[WIRE_IN.argument]!;
    const { dacs, sequencer } = this;
    if (address === TRIGGER.clock && bit === 0) this.programClock();
    else if (address === TRIGGER.start && bit === 0) this.start();
    else if (address === TRIGGER.storeCommand && bit < SLOT_COUNT) sequencer.store(bit);
    else if (address === TRIGGER.comparators) {
      if (bit < DAC_COUNT) dacs.thresholds[bit] = argument;
      else dacs.polarities[bit - DAC_COUNT] = argument & 1;
    } else if (address === TRIGGER.dacHighpass) {
      if (bit === 0) dacs.highpass.on = (argument & 1) === 1;
      if (bit === 1) dacs.highpass.coefficient = argument;
    } else if (address === TRIGGER.fastSettle) {
      if (bit === 0) sequencer.fastSettle.on = (argument & 1) === 1;
      if (bit === 1) sequencer.fastSettle.line = argument & 15;
    } else if (address === TRIGGER.headstageOutputs) {
      if (bit < 4) sequencer.headstageOutputs[bit]!.on = (argument & 1) === 1;
      else if (bit < 8) sequencer.headstageOutputs[bit - 4]!.line = argument & 15;
    }
  }

  /** Lets `frames` pass, or fewer if the run ends. */
  advance(frames: number) {
    if (!this.running || frames === 0) return;
    const untilStop = this.framesUntilStop();
    let left = Math.min(frames, untilStop);
    left -= this.lap(left);
    this.ports.connect(this.wires[WIRE_IN.cableDelays]!, this.sampleRateHz);
    for (; left > 0; left -= BATCH_FRAMES) this.makeBatch(Math.min(left, BATCH_FRAMES));
    if (frames >= untilStop) this.running = false;
  }

  /** Lets `frames` pass that nobody will ever read. */
  skip(frames: number) {
    this.sequencer.skip(frames);
    this.sample += frames;
  }

  private programClock() {
    const clock = this.wires[WIRE_IN.clock]!;
    const [multiplier, divider] = [clock >> 8, clock & 0xff];
    if (multiplier > 0 && divider > 0) this.sampleRateHz = (50e6 * multiplier) / (TICKS_PER_FRAME * divider);
  }

  private start() {
    if (this.running) return;
    this.sources = Array.from(
      { length: MAX_STREAMS },
      (_, stream) => (this.wires[WIRE_IN.sources + (stream >> 2)]! >> (4 * (stream & 3))) & 15,
    );
    const streamed = this.sources.filter((_, stream) => (this.wires[WIRE_IN.streams]! >> stream) & 1);
    this.streams = streamed.length;
    this.ports.route(streamed);
    for (let frame = 0; frame < BATCH_FRAMES; frame++)
      this.ports.words.set(MAGIC, frame * this.wordsPerFrame);
    this.sequencer.start();
    this.dacs.start();
    this.sample = this.firstSample = this.continuous ? this.counterStart : 0;
    this.running = true;
  }

  /** The board stops when its count equals the limit, so a limit already passed waits for the wrap. */
  private framesUntilStop() {
    if (this.continuous) return Number.POSITIVE_INFINITY;
    const limit = this.wires[WIRE_IN.frameLimit]! + this.wires[WIRE_IN.frameLimit + 1]! * 2 ** 16;
    return limit === 0 ? 1 : (limit - this.sample) >>> 0 || 2 ** 32;
  }

  /**
   * When writing laps reading, a whole FIFO's worth is gone and the rest begins inside a frame.
   * Gives the number of the coming frames that need not be made for that reason.
   */
  private lap(frames: number) {
    const words = this.fifo.words + frames * this.wordsPerFrame;
    if (words < FIFO_WORDS) return 0;
    const surviving = words % FIFO_WORDS;
    const made = Math.ceil(surviving / this.wordsPerFrame);
    this.fifo.clear();
    this.fifo.lose(made * this.wordsPerFrame - surviving, 0);
    this.skip(frames - made);
    return frames - made;
  }

  private makeBatch(count: number) {
    const { ports, dacs, streams, wordsPerFrame } = this;
    const { words } = ports;
    ports.beginBatch(this.sample, count);
    for (let start = 0; start < count * wordsPerFrame; start += wordsPerFrame) {
      const { ttlOut } = dacs;
      const ttlIn = this.connectors.sample(this.runSeconds, ttlOut, words, start + adcColumn(streams, 0));
      words[start + TIMESTAMP_COLUMN] = this.sample;
      words[start + TIMESTAMP_COLUMN + 1] = this.sample >>> 16;
      words[start + ttlInColumn(streams)] = ttlIn;
      words[start + ttlOutColumn(streams)] = ttlOut;
      dacs.step();
      ports.exchange(start, this.sequencer.next(ttlIn));
      for (let dac = 0; dac < DAC_COUNT; dac++) dacs.incoming[dac] = this.dacSample(dac, start);
      this.sample++;
    }
    this.fifo.write(words.subarray(0, count * wordsPerFrame));
  }

  private dacSample(dac: number, start: number) {
    const selection = this.wires[WIRE_IN.dacs + dac]!;
    const stream = (selection >> 5) & 15;
    if (stream >= MANUAL_DAC_STREAM) return stream === MANUAL_DAC_STREAM ? this.wires[WIRE_IN.manualDac]! : 0;
    return this.ports.words[start + this.ports.column(this.sources[stream]!, selection & 31)]!;
  }
}
