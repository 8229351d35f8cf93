import { describe, expect, test } from "vitest";
import { hasReference, referenceJson } from "../../../../test/support/reference.ts";
import { LINES } from "../driver/endpoints.ts";
import { Chip } from "./chip.ts";
import { Firmware } from "./firmware.ts";
import { checkOptions } from "./options.ts";
import { Ports } from "./ports.ts";
import { playCalls, wordsOfHex } from "./testing/call-log.ts";

/** The analog side of the chips that the firmware was simulated with. Registers and replies stay ours. */
class StandInChip extends Chip {
  conversions = -1;
  line = LINES.indexOf(this.spec.line);

  override get settling() {
    return false;
  }

  override bitSlip() {
    return 0;
  }

  amplifier(channel: number, half: number) {
    const [n, span] = [this.conversions, 2 ** (8 + (channel % 9))];
    return (
      32768 - span / 2 + ((37 * n * n + 1009 * n + 4421 * channel + 7919 * (this.line + 8 * half)) % span)
    );
  }

  override convert(channel: number) {
    if (channel === 0) this.conversions++;
    if (channel < 32) return this.amplifier(channel, 0) | (this.amplifier(channel, 1) << 16);
    if (channel === 48) return 44100 + this.line;
    if (channel === 49) return (this.registers[3] & 0x18) === 0x18 ? 12000 : 42000 + this.line;
    return 10000 * (channel - 31) + 100 * this.line + 3 * this.conversions;
  }
}

async function simulate(script: string[]) {
  const chips = checkOptions({
    headstages: [
      { line: "A1", chip: "RHD2132" },
      { line: "B1", chip: "RHD2164" },
      { line: "C2", chip: "RHD2216" },
    ],
  }).headstages.map((spec) => new StandInChip(spec));
  const signal = {
    fill({ words }) {
      for (const chip of chips) {
        chip.conversions++;
        for (let index = 0; index < 32 * chip.halves; index++) {
          words[ports.column(chip.line + 8 * (index >> 5), index % 32)] = chip.amplifier(
            index % 32,
            index >> 5,
          );
        }
      }
    },
  };
  const pins = [];
  let ttlIn = 0;
  const ports = new Ports(chips, signal, () => ({ pulled: false }));
  const firmware = new Firmware(ports, {
    sample(_seconds, _ttlOut, words, at) {
      for (let input = 0; input < 8; input++) words[at + input] = 1000 * (input + 1) + 7 * pins.length;
      return ttlIn;
    },
  });
  const wires = new Uint16Array(32);
  const target = {
    setWireIn(address, value, mask) {
      wires[address] = (wires[address] & ~mask) | (value & mask);
    },
    updateWireIns: async () => firmware.update(wires),
    trigger: async (address, bit) => firmware.trigger(address, bit),
  };
  await playCalls(script, target, (name, [argument]) => {
    if (name === "ttlIn") ttlIn = Number.parseInt(argument, 16);
    for (let frame = 0; name === "frames" && frame < Number(argument) && firmware.running; frame++) {
      firmware.advance(1);
      pins.push({
        aux: [0, 1, 2].map((slot) =>
          [0, 1, 2, 3].map((port) => firmware.sequencer.commands[3 * port + slot]),
        ),
        dac: Array.from({ length: 8 }, (_, dac) => firmware.dacs.code(dac)),
      });
    }
  });
  const words = new Uint16Array(firmware.fifo.words);
  firmware.fifo.read(new Uint8Array(words.buffer));
  return { words, pins, running: firmware.running };
}

describe.skipIf(!hasReference)("the emulated firmware against the simulated Rhythm Verilog", () => {
  // `convert5` is left out: the driver never sets DSP settle, and the 32 fixed conversions are not sent one by one.
  test.each([0, 1, 2])("script %i gives the same USB words, commands and DAC codes", async (index) => {
    const { script, usbHex, pins, runningAtEnd } = referenceJson("vectors/board/firmware.json").cases[index];
    const result = await simulate(script);
    expect(result.pins).toEqual(pins.map(({ aux, dac }) => ({ aux, dac })));
    expect([...result.words]).toEqual([...wordsOfHex(usbHex)]);
    expect(result.running).toBe(runningAtEnd);
  });
});
