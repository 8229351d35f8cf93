import { BoardError } from "../board-error.ts";
import { DAC_COUNT, type Line, WIRE_IN } from "../driver/endpoints.ts";
import type { Connector, Transport } from "../transport/transport.ts";
import { EmulatorTransport } from "./emulator-transport.ts";
import { Hardware } from "./hardware.ts";
import {
  checkFault,
  checkInputs,
  checkOptions,
  type Electrode,
  type EmulatedFault,
  type EmulatedInputs,
  type EmulatorOptions,
} from "./options.ts";

/** What instruments on the board's connectors would show. */
export interface EmulatedPins {
  ttlOut: number;
  /** The code at each DAC; 32768 is 0 V. */
  dacs: number[];
  leds: number;
  /** The lines whose chip drives its digital output high. */
  headstageOutputsHigh: Line[];
}

/**
 * A SmartBox in software, reached like a real one through `open`. It outlives its connections and keeps
 * its outputs without them. Bad options are refused with the code `bad-value`.
 */
export class EmulatedBoard implements Connector {
  readonly kind = "emulator";
  readonly serial: string;
  protected readonly hardware: Hardware;
  private transport?: EmulatorTransport;

  constructor(options: EmulatorOptions = {}) {
    const checked = checkOptions(options);
    this.serial = checked.serial;
    this.hardware = new Hardware(checked);
  }

  /** The true impedance at 1 kHz of every amplifier channel, in file order. */
  get electrodes(): Electrode[] {
    return this.hardware.chips.flatMap((chip) => chip.electrodes);
  }

  async list() {
    this.hardware.catchUp();
    return this.hardware.faults.has("unplug") ? [] : [this.serial];
  }

  async open(serial = this.serial): Promise<Transport> {
    if (!(await this.list()).includes(serial)) {
      throw new BoardError("no-board", `No emulated board with the serial number ${serial} is plugged in.`);
    }
    if (this.transport?.connected) {
      throw new BoardError("busy", `The emulated board ${serial} is already open; close it first.`);
    }
    this.transport = new EmulatorTransport(serial, this.hardware);
    return this.transport;
  }

  /** Switches a fault on: now, or at its `atSeconds`. */
  inject(fault: EmulatedFault) {
    this.hardware.catchUp();
    this.hardware.faults.add(checkFault(fault), this.hardware.seconds);
  }

  /** Ends the faults of a kind, which plugs a cable or a headstage back in. */
  repair(kind: EmulatedFault["kind"]) {
    this.hardware.catchUp();
    this.hardware.faults.end(kind);
  }

  /** Replaces the script of the TTL and ADC inputs from now on. */
  setInputs(inputs: EmulatedInputs) {
    this.hardware.catchUp();
    this.hardware.inputs.play(checkInputs(inputs));
  }

  pins(): EmulatedPins {
    this.hardware.catchUp();
    const { dacs, wires } = this.hardware.firmware;
    return {
      ttlOut: dacs.ttlOut,
      dacs: Array.from({ length: DAC_COUNT }, (_, dac) => dacs.code(dac)),
      leds: wires[WIRE_IN.leds]! & 0xff,
      headstageOutputsHigh: this.hardware.chips.filter((chip) => chip.output).map((chip) => chip.spec.line),
    };
  }

  /** Tells of every change of the TTL output pins, however brief. Gives the function that stops it. */
  watchTtlOut(watcher: (word: number) => void): () => void {
    this.hardware.ttlWatchers.add(watcher);
    return () => this.hardware.ttlWatchers.delete(watcher);
  }
}
