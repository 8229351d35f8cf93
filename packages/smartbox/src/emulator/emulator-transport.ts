import { BoardError } from "../board-error.ts";
import { DATA_PIPE } from "../driver/endpoints.ts";
import type { Transport } from "../transport/transport.ts";
import type { Hardware } from "./hardware.ts";

/** One connection to an emulated board. It ends when it is closed or the cable is pulled. */
export class EmulatorTransport implements Transport {
  readonly kind = "emulator";
  readonly highSpeed = true;
  private readonly wireIns = new Uint16Array(0x20);
  private readonly wireOuts = new Uint16Array(0x40);
  private readonly unplugCount: number;
  private closed = false;

  constructor(
    readonly serial: string,
    private readonly hardware: Hardware,
  ) {
    this.unplugCount = hardware.unplugCount;
  }

  get connected() {
    this.hardware.catchUp();
    return !this.closed && this.unplugCount === this.hardware.unplugCount;
  }

  async loadDefaultPll() {
    this.reach();
  }

  /** Takes any bytes, or none, for the Rhythm firmware. */
  async configureFpga() {
    this.reach();
    this.hardware.configure();
    this.wireIns.fill(0);
  }

  async isFrontPanelEnabled() {
    return this.connected && this.hardware.configured;
  }

  setWireIn(address: number, value: number, mask = 0xffff) {
    if (!(address in this.wireIns)) throw noSuchEndpoint("wire-in", address);
    this.wireIns[address] = (this.wireIns[address]! & ~mask) | (value & mask);
  }

  async updateWireIns() {
    if (this.reach()) this.hardware.update(this.wireIns);
  }

  async updateWireOuts() {
    if (this.reach()) this.hardware.capture(this.wireOuts);
    else this.wireOuts.fill(0);
  }

  getWireOut(address: number) {
    if (address < 0x20 || !(address in this.wireOuts)) throw noSuchEndpoint("wire-out", address);
    return this.wireOuts[address]!;
  }

  async trigger(address: number, bit: number) {
    if (address < 0x40 || address > 0x5f || !(bit >= 0 && bit < 16)) throw noSuchEndpoint("trigger", address);
    if (this.reach()) this.hardware.trigger(address, bit);
  }

  async readPipe(address: number, into: Uint8Array) {
    if (address !== DATA_PIPE) throw noSuchEndpoint("pipe", address);
    if (into.length % 2 !== 0) {
      throw new BoardError("bad-value", `Cannot read ${into.length} bytes: the pipe carries 16-bit words.`);
    }
    if (this.reach()) this.hardware.read(into);
    else into.fill(0);
  }

  async close() {
    this.closed = true;
  }

  /** Fails without a connection, and says whether there is firmware to talk to. */
  private reach() {
    if (this.closed) throw new BoardError("transfer-failed", "The emulated board is closed; open it again.");
    if (!this.connected)
      throw new BoardError("unplugged", "The emulated board was unplugged; plug it in again.");
    return this.hardware.configured;
  }
}

const noSuchEndpoint = (kind: string, address: number) =>
  new BoardError("bad-value", `The board has no such ${kind} at 0x${address.toString(16)}.`);
