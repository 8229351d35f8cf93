import { BoardError } from "../board-error.ts";
import type { Transport } from "../transport/transport.ts";
import type { Clock } from "./clock.ts";
import { CONTROL, DAC_COUNT, DATA_PIPE, TRIGGER, WIRE_IN, WIRE_OUT } from "./endpoints.ts";
import { rateOf } from "./rates.ts";

const CLOCK_DEADLINE_MS = 2000;

type Status = Awaited<ReturnType<Rhythm["poll"]>>;

/**
 * The Rhythm firmware's wires and triggers by their meaning. A `set` method only changes the computer's copy;
 * the next `commit` or trigger sends all such changes to the board at one instant.
 */
export class Rhythm {
  sampleRateHz = 30_000;
  /** What the board already holds, since neither can be read back and each word costs two transfers. */
  private readonly latched = new Map<number, number>();
  private readonly lists = new Map<number, readonly number[]>();

  constructor(
    readonly transport: Transport,
    readonly clock: Clock,
  ) {}

  commit() {
    return this.transport.updateWireIns();
  }

  async poll() {
    await this.transport.updateWireOuts();
    const get = (address: number) => this.transport.getWireOut(address);
    return {
      fifoWords: get(WIRE_OUT.fifoWords) + get(WIRE_OUT.fifoWords + 1) * 2 ** 16,
      running: (get(WIRE_OUT.running) & 1) !== 0,
      ttlIn: get(WIRE_OUT.ttlIn),
      clockLocked: (get(WIRE_OUT.clock) & 1) !== 0,
      clockProgrammed: (get(WIRE_OUT.clock) & 2) !== 0,
      mode: get(WIRE_OUT.mode) & 15,
      id: get(WIRE_OUT.id),
      version: get(WIRE_OUT.version),
    };
  }

  /** Polls until `done`, or gives undefined. The last poll comes after the deadline, however late we wake. */
  async waitFor(done: (status: Status) => boolean, deadlineMs: number) {
    const end = this.clock.now() + deadlineMs;
    for (;;) {
      const late = this.clock.now() >= end;
      const status = await this.poll();
      if (done(status)) return status;
      if (late) return undefined;
      await this.clock.sleep(1);
    }
  }

  read(into: Uint16Array) {
    return this.transport.readPipe(DATA_PIPE, new Uint8Array(into.buffer, into.byteOffset, into.byteLength));
  }

  /** Ends any run and empties the FIFO. The rate and the lists are put back afterwards. */
  async reset() {
    for (const level of [true, false]) {
      this.setFlag(CONTROL.reset, level);
      await this.commit();
    }
    await this.programClock(this.sampleRateHz);
    const lists = [...this.lists];
    this.lists.clear();
    for (const [place, words] of lists) await this.upload(place >> 4, place & 15, words);
  }

  async programClock(sampleRateHz: number) {
    const ready = await this.waitFor((status) => status.clockProgrammed, CLOCK_DEADLINE_MS);
    this.transport.setWireIn(WIRE_IN.clock, rateOf(sampleRateHz).clockWord);
    await this.pulse(TRIGGER.clock, 0);
    if (!ready || !(await this.waitFor((status) => status.clockLocked, CLOCK_DEADLINE_MS))) {
      throw new BoardError(
        "timeout",
        "The board's sample clock did not lock; switch the board off and on again.",
      );
    }
    this.sampleRateHz = sampleRateHz;
  }

  start() {
    return this.pulse(TRIGGER.start, 0);
  }

  async upload(slot: number, bank: number, words: readonly number[]) {
    const place = (slot << 4) | bank;
    const present = this.lists.get(place);
    this.lists.delete(place);
    for (const [address, word] of words.entries()) {
      if (present?.[address] === word) continue;
      this.transport.setWireIn(WIRE_IN.ramWord, word);
      this.transport.setWireIn(WIRE_IN.ramAddress, address);
      this.transport.setWireIn(WIRE_IN.ramBank, bank);
      await this.pulse(TRIGGER.storeCommand, slot);
    }
    this.lists.set(place, words);
  }

  /** Makes a slot repeat the first `length` commands of a bank, on all ports. */
  setList(slot: number, bank: number, length: number) {
    this.transport.setWireIn(WIRE_IN.banks + slot, bank * 0x1111);
    this.transport.setWireIn(WIRE_IN.lastIndex + slot, length - 1);
    this.transport.setWireIn(WIRE_IN.loopIndex + slot, 0);
  }

  setContinuous(on: boolean) {
    this.setFlag(CONTROL.continuous, on);
  }

  setFrameLimit(frames: number) {
    this.transport.setWireIn(WIRE_IN.frameLimit, frames & 0xffff);
    this.transport.setWireIn(WIRE_IN.frameLimit + 1, frames >>> 16);
  }

  setCableDelay(port: number, delay: number) {
    this.setField(WIRE_IN.cableDelays, 4 * port, 4, delay);
  }

  setSource(stream: number, source: number) {
    this.setField(WIRE_IN.sources + (stream >> 2), 4 * (stream & 3), 4, source);
  }

  setStreamEnabled(stream: number, on: boolean) {
    this.setField(WIRE_IN.streams, stream, 1, Number(on));
  }

  setLeds(bits: number) {
    this.transport.setWireIn(WIRE_IN.leds, bits);
  }

  setTtlOut(word: number) {
    this.transport.setWireIn(WIRE_IN.ttlOut, word);
  }

  /** On, TTL outputs 0 to 7 show the eight comparators; off, they follow `setTtlOut` like the rest. */
  setComparatorsOnTtl(on: boolean) {
    this.setFlag(CONTROL.comparators, on);
  }

  setDacEnabled(dac: number, on: boolean) {
    this.setField(WIRE_IN.dacs + dac, 9, 1, Number(on));
  }

  setDacSource(dac: number, stream: number, channel: number) {
    this.setField(WIRE_IN.dacs + dac, 0, 9, (stream << 5) | channel);
  }

  setManualDac(code: number) {
    this.transport.setWireIn(WIRE_IN.manualDac, code);
  }

  setDacGain(exponent: number) {
    this.setField(WIRE_IN.control, 13, 3, exponent);
  }

  setNoiseSlicer(steps: number) {
    this.setField(WIRE_IN.control, 6, 7, steps);
  }

  async latchComparator(dac: number, code: number, firesAbove: boolean) {
    await this.latch(TRIGGER.comparators, dac, code);
    await this.latch(TRIGGER.comparators, DAC_COUNT + dac, Number(firesAbove));
  }

  async latchDacHighpass(on: boolean, cutoffHz: number) {
    const coefficient = Math.round(65_536 * (1 - Math.exp((-2 * Math.PI * cutoffHz) / this.sampleRateHz)));
    await this.latch(TRIGGER.dacHighpass, 1, Math.max(1, Math.min(0xffff, coefficient)));
    await this.latch(TRIGGER.dacHighpass, 0, Number(on));
  }

  /** Makes fast settle follow a TTL input, or none. */
  latchFastSettleInput(line: number | null) {
    return this.latchFollower(TRIGGER.fastSettle, 0, 1, line);
  }

  /** Makes the output pin of a port's chips follow a TTL input, or stay low. */
  latchHeadstageOutput(port: number, line: number | null) {
    return this.latchFollower(TRIGGER.headstageOutputs, port, 4 + port, line);
  }

  /** The line is chosen before following begins, so that nothing ever follows the wrong one. */
  private async latchFollower(trigger: number, onBit: number, lineBit: number, line: number | null) {
    if (line !== null) await this.latch(trigger, lineBit, line);
    await this.latch(trigger, onBit, Number(line !== null));
  }

  private async latch(trigger: number, bit: number, value: number) {
    const place = (trigger << 4) | bit;
    if (this.latched.get(place) === value) return;
    this.latched.delete(place);
    this.transport.setWireIn(WIRE_IN.argument, value);
    await this.pulse(trigger, bit);
    this.latched.set(place, value);
  }

  private async pulse(trigger: number, bit: number) {
    await this.commit();
    await this.transport.trigger(trigger, bit);
  }

  private setFlag(flag: number, on: boolean) {
    this.transport.setWireIn(WIRE_IN.control, on ? flag : 0, flag);
  }

  private setField(address: number, shift: number, bits: number, value: number) {
    this.transport.setWireIn(address, value << shift, (2 ** bits - 1) << shift);
  }
}
