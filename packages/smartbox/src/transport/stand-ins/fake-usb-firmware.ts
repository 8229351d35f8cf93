import { BoardError } from "../../board-error.ts";
import { ADDRESS_COUNT, FIRST_ADDRESS, hex } from "../addresses.ts";
import type { Transport } from "../transport.ts";
import type { ControlSetup } from "../usb/device.ts";
import type { LinkFaults } from "./link-faults.ts";

/** Stands for the clock set-up in the module's EEPROM. */
const STORED_PLL = Uint8Array.from({ length: 40 }, (_, at) => at);

const keyOf = ({ request, value, index }: ControlSetup, bytes: number) =>
  `${hex(request)} ${hex(value, 4)} ${index} ${bytes}`;

/** A request that a real module might let pass, with any result: here it fails, so that a test sees it. */
export function demand(rule: boolean, breach: string): asserts rule {
  if (!rule) throw new Error(`the fake device refuses ${breach}`);
}

/**
 * Turns FrontPanel's USB requests into calls on an emulated board. It spells out the protocol's numbers by
 * itself, so that a slip in the transport's table does not pass here too.
 */
export class FakeUsbFirmware {
  /** The pieces received since configuration began. */
  private bitstream: Uint8Array[] | undefined;
  private announced: { address: number; bytesLeft: number } | undefined;

  constructor(
    readonly board: Transport,
    private readonly faults: LinkFaults,
  ) {}

  async controlIn(setup: ControlSetup, bytes: number): Promise<Uint8Array> {
    demand(!this.announced, "a request in the middle of a pipe read");
    const key = keyOf(setup, bytes);
    switch (key) {
      case "b9 0000 0 1":
        return Uint8Array.of(this.highSpeed ? 0x80 : 0x00);
      case "b0 1fd0 0 32":
      case "b0 1fd0 0 33":
        return new TextEncoder().encode("Emulated SmartBox".padEnd(bytes, "\0"));
      case "b0 1fa0 0 40":
        return STORED_PLL.slice();
      case "b2 0000 0 1":
        return Uint8Array.of((await this.isDone()) ? 0x01 : 0x02);
      case "b3 0000 0 2":
        if (this.faults.wrongSignature) return Uint8Array.of(0xd7, 0xa5);
        return (await this.isConfigured()) ? Uint8Array.of(0xca, 0xfe) : new Uint8Array(2);
      case "b5 0020 0 64":
        return this.readWireOuts();
    }
    demand(false, `the unknown request in ${key}`);
  }

  async controlOut(setup: ControlSetup, data: Buffer) {
    demand(!this.announced, "a request in the middle of a pipe read");
    const key = keyOf(setup, data.length);
    if (key === "b1 0000 0 40") return this.board.loadDefaultPll();
    if (key === "b5 0000 0 64") return this.writeWireIns(data);
    if (/^b5 00[45]. 1 2$/.test(key)) return this.trigger(setup.value, data.readUInt16LE());
    if (/^b7 .... 0 6$/.test(key)) return this.announce(2 * setup.value, data);
    demand(key === "b2 0000 0 0", `the unknown request out ${key}`);
    this.bitstream = [];
  }

  bulkOut(piece: Uint8Array) {
    demand(this.bitstream !== undefined, "a bitstream before configuration has begun");
    demand((this.bitstream.at(-1)?.length ?? 0) % 512 === 0, "more bitstream after a short packet");
    this.bitstream.push(piece.slice());
  }

  async bulkIn(bytes: number) {
    const read = this.announced;
    demand(read !== undefined && bytes <= read.bytesLeft, "a bulk read that was not announced");
    demand(bytes === read.bytesLeft || bytes % 512 === 0, "a bulk read that ends inside a packet");
    // A read that fails is over: the rest of it never comes.
    this.announced = undefined;
    const data = new Uint8Array(bytes);
    await this.board.readPipe(read.address, data);
    if (this.faults.read === "short") return data.subarray(0, bytes - 2);
    if (this.faults.read)
      throw new Error(`transferIn error: ${this.faults.read === "stall" ? "Stall" : "Cancelled"}`);
    if (bytes < read.bytesLeft) this.announced = { ...read, bytesLeft: read.bytesLeft - bytes };
    return data;
  }

  private get highSpeed() {
    return this.board.highSpeed && !this.faults.fullSpeed;
  }

  private async isConfigured() {
    if (await this.board.isFrontPanelEnabled()) return true;
    // An unplugged board says no as well, but on USB it must fail, as this does.
    await this.board.updateWireOuts();
    return false;
  }

  private async isDone() {
    const { bitstream } = this;
    this.bitstream = undefined;
    if (this.faults.doneStaysLow) return false;
    if (!bitstream) return this.isConfigured();
    try {
      await this.board.configureFpga(Buffer.concat(bitstream));
      return true;
    } catch (error) {
      if (error instanceof BoardError && error.code === "bad-bitstream") return false;
      throw error;
    }
  }

  private async readWireOuts() {
    await this.board.updateWireOuts();
    const words = Buffer.alloc(2 * ADDRESS_COUNT);
    for (let wire = 0; wire < ADDRESS_COUNT; wire++) {
      words.writeUInt16LE(this.board.getWireOut(FIRST_ADDRESS["wire-out"] + wire), 2 * wire);
    }
    return words;
  }

  private writeWireIns(words: Buffer) {
    for (let wire = 0; wire < ADDRESS_COUNT; wire++) this.board.setWireIn(wire, words.readUInt16LE(2 * wire));
    return this.board.updateWireIns();
  }

  private trigger(address: number, word: number) {
    demand(Number.isInteger(Math.log2(word)), "a trigger that is not one bit");
    return this.board.trigger(address, Math.log2(word));
  }

  private announce(blockBytes: number, announcement: Buffer) {
    const bytes = announcement.readUInt32LE(2);
    const fullBlock = this.highSpeed ? 1024 : 64;
    const fits =
      blockBytes === fullBlock ? bytes % fullBlock === 0 : blockBytes < fullBlock && bytes === blockBytes;
    demand(fits && bytes > 0, `a read of ${bytes} bytes in blocks of ${blockBytes}`);
    demand(
      announcement[1] === (blockBytes & (blockBytes - 1) ? 5 : 6),
      `mode ${announcement[1]} for blocks of ${blockBytes}`,
    );
    this.announced = { address: announcement[0]!, bytesLeft: bytes };
  }
}
