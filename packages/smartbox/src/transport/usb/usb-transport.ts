import { setTimeout as sleep } from "node:timers/promises";
import { BoardError } from "../../board-error.ts";
import { ADDRESS_COUNT, checkPipeRead, checkTrigger, endpointIndex, hexBytes } from "../addresses.ts";
import { parseBitFile } from "../bit-file.ts";
import { doneStayedLow } from "../failures.ts";
import { textUpToZero } from "../text.ts";
import type { Transport } from "../transport.ts";
import type { UsbDevice } from "./device.ts";
import {
  DONE_HIGH,
  HIGH_SPEED,
  PLL_BYTES,
  planPipeRead,
  pllFromStored,
  READ,
  SIGNATURE,
  WRITE,
} from "./protocol.ts";
import { UsbLink } from "./usb-link.ts";

/** Timers count whole milliseconds and may fire up to one early. */
const waitAtLeast = (ms: number) => sleep(ms + 1);

/** FrontPanel spoken directly over USB, transfer for transfer as the maker's library does it. */
export class UsbTransport implements Transport {
  readonly kind = "usb";
  private readonly wireIns = Buffer.alloc(2 * ADDRESS_COUNT);
  private readonly wireOuts = Buffer.alloc(2 * ADDRESS_COUNT);
  private lastSignature: string | undefined;

  static async open(device: UsbDevice, serial: string) {
    const link = new UsbLink(device, serial);
    try {
      await link.open();
      const [speed] = await link.controlIn(READ.linkSpeed, 1);
      return new UsbTransport(link, serial, speed === HIGH_SPEED);
    } catch (error) {
      await link.close();
      throw error;
    }
  }

  private constructor(
    private readonly link: UsbLink,
    readonly serial: string,
    readonly highSpeed: boolean,
  ) {}

  async loadDefaultPll() {
    await this.link.controlOut(
      WRITE.pll,
      pllFromStored(await this.link.controlIn(READ.storedPll, PLL_BYTES)),
    );
  }

  async configureFpga(bitFile: Uint8Array) {
    const { payload } = parseBitFile(bitFile);
    this.wireIns.fill(0);
    await waitAtLeast(10);
    await this.link.controlOut(WRITE.beginConfiguration, new Uint8Array(0));
    await waitAtLeast(3);
    await this.link.bulkOut(payload);
    await waitAtLeast(1);
    if (!(await this.isDone())) throw doneStayedLow(this.serial);
    await waitAtLeast(6);
  }

  async isFrontPanelEnabled() {
    return (await this.isDone()) && (await this.hasSignature());
  }

  setWireIn(address: number, value: number, mask = 0xffff) {
    const at = 2 * endpointIndex("wire-in", address);
    this.wireIns.writeUInt16LE(((this.wireIns.readUInt16LE(at) & ~mask) | (value & mask)) & 0xffff, at);
  }

  updateWireIns() {
    return this.link.controlOut(WRITE.wireIns, new Uint8Array(this.wireIns));
  }

  async updateWireOuts() {
    this.wireOuts.set(await this.link.controlIn(READ.wireOuts, this.wireOuts.length));
  }

  getWireOut(address: number) {
    return this.wireOuts.readUInt16LE(2 * endpointIndex("wire-out", address));
  }

  async trigger(address: number, bit: number) {
    checkTrigger(address, bit);
    await this.link.controlOut(WRITE.trigger(address), Uint8Array.of(1 << bit, (1 << bit) >> 8));
  }

  async readPipe(address: number, into: Uint8Array) {
    checkPipeRead(address, into.length);
    if (into.length === 0) return;
    if (!(await this.hasSignature())) {
      throw new BoardError(
        "transfer-failed",
        `The FPGA of board ${this.serial} answers ${this.lastSignature} instead of ${SIGNATURE}, so it has lost its configuration: check the power supply.`,
      );
    }
    for (const { start, bytes, blockBytes, announcement } of planPipeRead(
      address,
      into.length,
      this.highSpeed,
    )) {
      await this.link.controlOut(WRITE.pipeRead(blockBytes), announcement);
      await this.link.bulkIn(into.subarray(start, start + bytes));
    }
  }

  async describe() {
    const { deviceVersionMajor, deviceVersionMinor, deviceVersionSubminor } = this.link.device;
    return {
      firmware: `${deviceVersionMajor}.${16 * deviceVersionMinor + deviceVersionSubminor}`,
      deviceId: textUpToZero((await this.link.controlIn(READ.deviceId, 33)).subarray(0, 32)),
      storedPll: hexBytes(await this.link.controlIn(READ.storedPll, PLL_BYTES)),
      signature: this.lastSignature ?? "not read",
    };
  }

  close() {
    return this.link.close();
  }

  private async isDone() {
    const [state] = await this.link.controlIn(READ.done, 1);
    return state === DONE_HIGH;
  }

  private async hasSignature() {
    this.lastSignature = hexBytes(await this.link.controlIn(READ.signature, 2));
    return this.lastSignature === SIGNATURE;
  }
}
