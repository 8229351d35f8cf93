import { BoardError } from "../../board-error.ts";
import { checkPipeRead, checkTrigger, endpointIndex } from "../addresses.ts";
import { parseBitFile } from "../bit-file.ts";
import { doneStayedLow, timedOut, transferFailed, unplugged } from "../failures.ts";
import { textUpToZero } from "../text.ts";
import type { Transport } from "../transport.ts";
import { type FrontPanel, type Handle, RESULT } from "./front-panel.ts";

/** Within a burst of writes, such as a command list, the board is asked this often whether it is still there. */
const PRESENCE_INTERVAL_MS = 20;

const ERROR_NAMES: Record<number, string> = {
  [-1]: "failed",
  [-4]: "transfer error",
  [-5]: "communication error",
  [-6]: "invalid bitstream",
  [-8]: "device not open",
  [-9]: "invalid endpoint",
  [-10]: "invalid block size",
  [-15]: "unsupported feature",
  [-16]: "FIFO underflow",
  [-17]: "FIFO overflow",
  [-18]: "data alignment error",
  [-20]: "invalid parameter",
};

/** Reads text that the library writes into a buffer, perhaps without a terminator. */
export function readText(fill: (buffer: Uint8Array) => void) {
  const buffer = new Uint8Array(64);
  fill(buffer);
  return textUpToZero(buffer);
}

/**
 * FrontPanel through the maker's library. Calls block their thread: koffi's asynchronous ones share Node's
 * thread pool with the disk, so a stalled disk would stall the board.
 */
export class LibraryTransport implements Transport {
  readonly kind = "library";
  readonly highSpeed: boolean;
  private configured = false;
  private seenAtMs = -Infinity;

  /** Takes over an open handle. */
  constructor(
    private readonly library: FrontPanel,
    private openHandle: Handle | undefined,
    readonly serial: string,
  ) {
    this.highSpeed = library.IsHighSpeed(this.handle) !== 0;
  }

  async loadDefaultPll() {
    await this.expect(await this.library.LoadDefaultPLLConfiguration(this.handle));
  }

  async configureFpga(bitFile: Uint8Array) {
    parseBitFile(bitFile);
    this.configured = false;
    await this.expect(await this.library.ConfigureFPGAFromMemory(this.handle, bitFile, bitFile.length));
    this.configured = true;
  }

  async isFrontPanelEnabled() {
    return (await this.library.IsFrontPanelEnabled(this.handle)) !== 0;
  }

  setWireIn(address: number, value: number, mask = 0xffff) {
    endpointIndex("wire-in", address);
    const result = this.library.SetWireInValue(this.handle, address, value & 0xffff, mask & 0xffff);
    if (result !== RESULT.ok) throw this.failure(result);
  }

  async updateWireIns() {
    await this.library.UpdateWireIns(this.handle);
    await this.confirmPresence(PRESENCE_INTERVAL_MS);
  }

  async updateWireOuts() {
    await this.library.UpdateWireOuts(this.handle);
    await this.confirmPresence();
  }

  getWireOut(address: number) {
    endpointIndex("wire-out", address);
    return this.library.GetWireOutValue(this.handle, address) & 0xffff;
  }

  async trigger(address: number, bit: number) {
    checkTrigger(address, bit);
    await this.expect(await this.library.ActivateTriggerIn(this.handle, address, bit));
    await this.confirmPresence(PRESENCE_INTERVAL_MS);
  }

  async readPipe(address: number, into: Uint8Array) {
    checkPipeRead(address, into.length);
    if (into.length === 0) return;
    await this.expect(
      await this.library.ReadFromPipeOut(this.handle, address, into.length, into),
      into.length,
    );
  }

  async describe() {
    const { library, handle } = this;
    return {
      firmware: `${library.GetDeviceMajorVersion(handle)}.${library.GetDeviceMinorVersion(handle)}`,
      deviceId: readText((text) => library.GetDeviceID(handle, text)),
    };
  }

  /** The builds of 2012 have no `Close`. */
  async close() {
    const handle = this.openHandle;
    this.openHandle = undefined;
    if (handle !== undefined) await this.library.Destruct(handle);
  }

  /** A destroyed handle would crash the process. */
  private get handle() {
    if (this.openHandle !== undefined) return this.openHandle;
    throw new BoardError("transfer-failed", `Board ${this.serial} has been closed: open it again first.`);
  }

  /** The library hides failed wire and trigger transfers: a board that is gone seems merely to stand still. */
  private async confirmPresence(unlessSeenWithinMs = 0) {
    if (!this.configured || performance.now() - this.seenAtMs < unlessSeenWithinMs) return;
    this.seenAtMs = -Infinity;
    if (!(await this.isFrontPanelEnabled())) throw unplugged(this.serial);
    this.seenAtMs = performance.now();
  }

  private async expect(result: number, success = RESULT.ok) {
    if (result === success) return;
    await this.confirmPresence();
    throw result < 0
      ? this.failure(result)
      : transferFailed(this.serial, `${result} of ${success} bytes arrived`);
  }

  private failure(result: number) {
    if (result === RESULT.timeout) return timedOut(this.serial);
    if (result === RESULT.doneNotHigh) return doneStayedLow(this.serial);
    return transferFailed(
      this.serial,
      `the library gave error ${result}, ${ERROR_NAMES[result] ?? "unknown to us"}`,
    );
  }
}
