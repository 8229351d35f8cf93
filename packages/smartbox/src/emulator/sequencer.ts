import { PORTS, WIRE_IN } from "../driver/endpoints.ts";
import { SLOT_COUNT } from "../driver/frame.ts";

const BANKS = 16;
const BANK_WORDS = 1024;
const WRITE_0 = 0x80;
const WRITE_3 = 0x83;
const FAST_SETTLE_BIT = 0x20;

/** Whether something follows a TTL input, and which. */
class Follower {
  on = false;
  line = 0;

  level(ttlIn: number) {
    return (ttlIn >> this.line) & 1;
  }
}

/** The command RAM, and the firmware's walk through it that gives each port three commands a frame. */
export class Sequencer {
  readonly ram = new Uint16Array(SLOT_COUNT * BANKS * BANK_WORDS);
  readonly fastSettle = new Follower();
  readonly headstageOutputs = PORTS.map(() => new Follower());
  /** The commands of the latest frame: three for each port in turn. */
  readonly commands = new Uint16Array(PORTS.length * SLOT_COUNT);
  private readonly slots = Array.from({ length: SLOT_COUNT }, () => ({ index: 0, lastIndex: 0, banks: 0 }));
  private settleLevel = 0;

  constructor(private readonly wires: Uint16Array) {}

  store(slot: number) {
    const bank = this.wires[WIRE_IN.ramBank]! % BANKS;
    const address = this.wires[WIRE_IN.ramAddress]! % BANK_WORDS;
    this.ram[(slot * BANKS + bank) * BANK_WORDS + address] = this.wires[WIRE_IN.ramWord]!;
  }

  start() {
    for (let slot = 0; slot < SLOT_COUNT; slot++) this.takeOver(slot, 0);
  }

  /** Works out one frame's commands and moves on. */
  next(ttlIn: number) {
    const settleLevel = this.fastSettle.level(ttlIn);
    const settleEdge = this.fastSettle.on && settleLevel !== this.settleLevel;
    this.settleLevel = settleLevel;
    for (let slot = 0; slot < SLOT_COUNT; slot++) {
      const { index, banks } = this.slots[slot]!;
      for (let port = 0; port < PORTS.length; port++) {
        const bank = (banks >> (4 * port)) & 15;
        const listed =
          settleEdge && slot === 0 ? 0x80de : this.ram[(slot * BANKS + bank) * BANK_WORDS + index]!;
        this.commands[port * SLOT_COUNT + slot] = this.overridden(listed, port, ttlIn);
      }
      this.step(slot);
    }
    return this.commands;
  }

  /** Moves on as if `frames` had been made. */
  skip(frames: number) {
    this.slots.forEach(({ lastIndex }, slot) => {
      const lap = ((lastIndex - this.wires[WIRE_IN.loopIndex + slot]!) & (BANK_WORDS - 1)) + 1;
      const steps = frames > BANK_WORDS ? BANK_WORDS + ((frames - BANK_WORDS) % lap) : frames;
      for (let step = 0; step < steps; step++) this.step(slot);
    });
  }

  private overridden(command: number, port: number, ttlIn: number) {
    if (command >> 8 === WRITE_3) {
      const output = this.headstageOutputs[port]!;
      return (command & ~1) | (output.on ? output.level(ttlIn) : 0);
    }
    if (command >> 8 === WRITE_0 && this.fastSettle.on) {
      return (command & ~FAST_SETTLE_BIT) | (this.settleLevel * FAST_SETTLE_BIT);
    }
    return command;
  }

  private step(slot: number) {
    const state = this.slots[slot]!;
    if (state.index === state.lastIndex) this.takeOver(slot, this.wires[WIRE_IN.loopIndex + slot]!);
    else state.index = (state.index + 1) % BANK_WORDS;
  }

  /** New banks and a new length count only from the start of a run or the end of the list. */
  private takeOver(slot: number, index: number) {
    const state = this.slots[slot]!;
    state.index = index % BANK_WORDS;
    state.lastIndex = this.wires[WIRE_IN.lastIndex + slot]! % BANK_WORDS;
    state.banks = this.wires[WIRE_IN.banks + slot]!;
  }
}
