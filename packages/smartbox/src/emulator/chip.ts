import { AMPLIFIER_ZERO } from "@rigdeck/dsp";
import { idealDelay, MAX_EFFECTIVE_DELAY } from "../driver/cable.ts";
import { CHIPS, HALF_MARKERS } from "../driver/chips.ts";
import { AUX_VOLTS_PER_COUNT, SUPPLY_VOLTS_PER_COUNT } from "../driver/frame.ts";
import { spreadOfElectrodes, TestCurrent } from "./electrodes.ts";
import type { Electrode, HeadstageSpec } from "./options.ts";

const UNKNOWN_CHIP = { id: 3, amplifiers: 32, streams: 1 };
const CALIBRATE = 0x5500;
const WRITABLE_REGISTERS = 22;
const TEST_FARADS = [0.1e-12, 1e-12, 0, 10e-12];

/** What a level accelerometer gives on the three aux inputs. */
const AUX_CODES = [1.7, 1.7, 2.04].map((volts) => Math.round(volts / AUX_VOLTS_PER_COUNT));

const ascii = (text: string) => Array.from(text, (letter) => letter.charCodeAt(0));
const onBothHalves = (word: number) => word | (word << 16);

/** One RHD2000 chip at the end of its cable: registers, replies and the impedance test. */
export class Chip {
  readonly registers = new Uint8Array(64);
  readonly amplifiers: number;
  readonly halves: number;
  readonly electrodes: Electrode[];
  calibrated = false;
  private readonly testCurrent = new TestCurrent();

  constructor(readonly spec: HeadstageSpec) {
    const { id, amplifiers, streams } = spec.chip === "unknown" ? UNKNOWN_CHIP : CHIPS[spec.chip];
    this.amplifiers = amplifiers;
    this.halves = streams;
    const given = spec.electrodes ?? spreadOfElectrodes(amplifiers);
    this.electrodes = Array.from({ length: amplifiers }, (_, channel) => given[channel % given.length]!);
    const marker = streams === 2 ? HALF_MARKERS[0] : 0;
    this.registers.set(ascii("INTAN"), 40);
    this.registers.set(ascii(spec.chip === "unknown" ? "RHD2000" : spec.chip), 48);
    this.registers.set([marker, 1, spec.chip === "RHD2216" ? 0 : 1, amplifiers, id], 59);
  }

  /** Whether fast settle holds the amplifiers at their baseline. */
  get settling() {
    return (this.registers[0]! & 0x20) !== 0;
  }

  /** The channel that the test current goes into, or -1. */
  get channelUnderTest() {
    const channel = this.registers[7]! & 0x3f;
    return (this.registers[5]! & 0x41) === 0x41 && channel < this.amplifiers ? channel : -1;
  }

  get testCounts() {
    return this.testCurrent.counts;
  }

  /** The level of the digital output pin. */
  get output() {
    return (this.registers[3]! & 3) === 1;
  }

  losePower() {
    this.registers.fill(0, 0, WRITABLE_REGISTERS);
    this.calibrated = false;
  }

  /** By how many bits the board misreads this chip's replies with that delay: 0 when it is right. */
  bitSlip(delay: number, sampleRateHz: number, cableMeters = this.spec.cableMeters) {
    const { goodDelays } = this.spec;
    if (goodDelays) return sampleRateHz !== 30_000 || goodDelays.includes(delay) ? 0 : 1;
    const late = Math.min(delay, MAX_EFFECTIVE_DELAY) - idealDelay(cableMeters, sampleRateHz);
    return this.halves === 2 ? Math.floor(late / 2) : Math.floor((late + 1) / 4);
  }

  /** Carries out a command. The reply is in the low 16 bits, that of an RHD2164's second half in the high. */
  execute(command: number): number {
    const address = (command >> 8) & 0x3f;
    switch (command >> 14) {
      case 0:
        return this.convert(address);
      case 1:
        this.calibrated = command === CALIBRATE;
        return onBothHalves(0x8000);
      case 2:
        if (address < WRITABLE_REGISTERS) this.registers[address] = command;
        return onBothHalves(0xff00 | (command & 0xff));
      default:
        if (address === 59) return this.registers[59]! | (HALF_MARKERS[1] << 16);
        return onBothHalves(this.registers[address]!);
    }
  }

  endFrame(sampleRateHz: number) {
    const channel = this.channelUnderTest;
    if (channel < 0) return;
    const farads = TEST_FARADS[(this.registers[5]! >> 3) & 3]!;
    this.testCurrent.step(this.registers[6]!, farads, this.electrodes[channel]!, sampleRateHz);
  }

  /** A conversion that a command list asks for. The 32 of every frame come from the signal instead. */
  protected convert(channel: number): number {
    if (channel < 32) return onBothHalves(AMPLIFIER_ZERO);
    if (channel === 48) return Math.round(this.spec.supplyVolts / SUPPLY_VOLTS_PER_COUNT);
    if (channel === 49) return this.temperatureCode();
    return AUX_CODES[channel - 32] ?? 0;
  }

  /** The temperature lies in the difference between the readings with both switches on and with S2 alone. */
  private temperatureCode() {
    const sensorAndSwitches = this.registers[3]! & 0x1c;
    if (sensorAndSwitches === 0x1c) return 12_000;
    return sensorAndSwitches === 0x14 ? 12_000 + Math.round(98.9 * (this.spec.celsius + 273.15)) : 0;
  }
}
