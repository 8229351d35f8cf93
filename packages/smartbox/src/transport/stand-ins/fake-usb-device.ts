import { setImmediate as nextTurn } from "node:timers/promises";
import { BoardError, type BoardErrorCode } from "../../board-error.ts";
import type { Connector } from "../transport.ts";
import type { ControlSetup, UsbDevice } from "../usb/device.ts";
import { demand, FakeUsbFirmware } from "./fake-usb-firmware.ts";
import type { LinkFaults } from "./link-faults.ts";

/** The `usb` package's texts, for control transfers and for bulk ones. */
const ERROR_TEXTS: Partial<Record<BoardErrorCode, [control: string, bulk: string]>> = {
  unplugged: ["device disconnected", "Disconnected"],
  "no-board": ["device disconnected", "Disconnected"],
  timeout: ["transfer was cancelled", "Cancelled"],
  busy: ["interface is busy", "Fault"],
  "access-denied": ["permission denied", "Fault"],
};

function asUsbError(call: string, code: BoardErrorCode) {
  const [control, bulk] = ERROR_TEXTS[code] ?? ["endpoint stalled", "Fault"];
  return new Error(`${call} error: ${call.startsWith("transfer") ? bulk : control}`);
}

const viewOf = (bytes: Uint8Array) => new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);

/** An emulated board as the `usb` package would show it, but strict: any misuse fails. */
export class FakeUsbDevice implements UsbDevice {
  readonly vendorId = 0x151f;
  readonly productId: number;
  readonly deviceVersionMajor = 1;
  readonly deviceVersionMinor = 0;
  readonly deviceVersionSubminor = 0;
  configuration: { configurationValue: number } | null = null;
  private opened = false;
  private transferring = false;
  private halted = false;
  /** Present while the interface is claimed. */
  private firmware: FakeUsbFirmware | undefined;

  constructor(
    private readonly emulator: Connector,
    readonly serialNumber: string,
    private readonly faults: LinkFaults,
  ) {
    this.productId = faults.otherModule ? 0x002e : 0x002d;
  }

  async open() {
    if (this.faults.accessDenied) throw asUsbError("open", "access-denied");
    this.opened = true;
  }

  async close() {
    this.opened = false;
  }

  async selectConfiguration(configurationValue: number) {
    demand(this.opened && configurationValue === 1 && !this.configuration, "this change of configuration");
    this.configuration = { configurationValue };
  }

  claimInterface(number: number) {
    return this.translate("claimInterface", async () => {
      demand(this.opened && this.configuration !== null && number === 0, "this claim");
      if (this.faults.busy) throw asUsbError("claimInterface", "busy");
      this.firmware = new FakeUsbFirmware(await this.emulator.open(this.serialNumber), this.faults);
    });
  }

  async releaseInterface() {
    const board = this.firmware?.board;
    this.firmware = undefined;
    await board?.close();
  }

  async clearHalt(direction: "in" | "out", endpoint: number) {
    if (direction === "in" && endpoint === 6) this.halted = false;
  }

  controlTransferIn(setup: ControlSetup, length: number, timeoutMs: number) {
    return this.transfer("controlTransferIn", timeoutMs, async (firmware) => ({
      data: viewOf(await firmware.controlIn(setup, length)),
    }));
  }

  controlTransferOut(setup: ControlSetup, data: Uint8Array, timeoutMs: number) {
    return this.transfer("controlTransferOut", timeoutMs, async (firmware) => {
      await firmware.controlOut(setup, Buffer.from(data));
      return { bytesWritten: data.length };
    });
  }

  transferIn(endpoint: number, length: number, timeoutMs: number) {
    return this.transfer("transferIn", timeoutMs, async (firmware) => {
      demand(endpoint === 6 && length <= 256 * 1024, `a read of ${length} bytes from endpoint ${endpoint}`);
      demand(!this.halted, "a read from a halted endpoint");
      this.halted = this.faults.read === "stall";
      return { data: viewOf(await firmware.bulkIn(length)) };
    });
  }

  transferOut(endpoint: number, data: Uint8Array, timeoutMs: number) {
    return this.transfer("transferOut", timeoutMs, async (firmware) => {
      demand(endpoint === 2, `a write to endpoint ${endpoint}`);
      firmware.bulkOut(data);
      return { bytesWritten: data.length };
    });
  }

  private async transfer<Result>(
    call: string,
    timeoutMs: number,
    work: (firmware: FakeUsbFirmware) => Promise<Result>,
  ) {
    const { firmware } = this;
    if (!this.opened || !firmware) throw new Error(`${call} error: endpoint not found`);
    demand(timeoutMs > 0, "a transfer without a time-out");
    demand(!this.transferring, "a transfer while another is under way");
    this.transferring = true;
    try {
      // A real transfer gives the event loop a turn, in which other code may run.
      await nextTurn();
      return await this.translate(call, () => work(firmware));
    } finally {
      this.transferring = false;
    }
  }

  private async translate<Result>(call: string, work: () => Promise<Result>) {
    try {
      return await work();
    } catch (error) {
      throw error instanceof BoardError ? asUsbError(call, error.code) : error;
    }
  }
}
