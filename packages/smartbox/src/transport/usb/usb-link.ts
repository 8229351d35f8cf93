import { transferFailed } from "../failures.ts";
import { reasonOf } from "../text.ts";
import type { ControlSetup, InResult, OutResult, UsbDevice } from "./device.ts";
import { BITSTREAM_ENDPOINT, CONFIGURATION, INTERFACE, PIPE_ENDPOINT } from "./protocol.ts";
import { usbFailure } from "./usb-failure.ts";

const TIMEOUT_MS = 3000;
const WRITE_PIECE_BYTES = 16 * 1024;
/** Windows runs the pipe in raw mode, which caps the size of one transfer. */
const READ_PIECE_BYTES = 256 * 1024;

/** Transfers that move every byte or fail with a `BoardError`. None is retried: it may have acted already. */
export class UsbLink {
  constructor(
    readonly device: UsbDevice,
    readonly serial: string,
  ) {}

  open() {
    return this.guard(async () => {
      await this.device.open();
      // Selecting the active configuration again would act as a small reset.
      if (this.activeConfiguration() !== CONFIGURATION) await this.device.selectConfiguration(CONFIGURATION);
      await this.device.claimInterface(INTERFACE);
    });
  }

  /** Never fails: a board that is gone has nothing left to release. */
  async close() {
    await this.device.releaseInterface(INTERFACE).catch(() => {});
    await this.device.close().catch(() => {});
  }

  controlIn(setup: ControlSetup, bytes: number) {
    return this.guard(async () =>
      this.received(await this.device.controlTransferIn(setup, bytes, TIMEOUT_MS), bytes),
    );
  }

  controlOut(setup: ControlSetup, data: Uint8Array<ArrayBuffer>) {
    return this.guard(async () =>
      this.sent(await this.device.controlTransferOut(setup, data, TIMEOUT_MS), data),
    );
  }

  async bulkOut(bytes: Uint8Array) {
    for (let at = 0; at < bytes.length; at += WRITE_PIECE_BYTES) {
      const piece = Uint8Array.from(bytes.subarray(at, at + WRITE_PIECE_BYTES));
      const result = await this.bulk("out", BITSTREAM_ENDPOINT, () =>
        this.device.transferOut(BITSTREAM_ENDPOINT, piece, TIMEOUT_MS),
      );
      this.sent(result, piece);
    }
  }

  async bulkIn(into: Uint8Array) {
    for (let at = 0; at < into.length; at += READ_PIECE_BYTES) {
      const bytes = Math.min(READ_PIECE_BYTES, into.length - at);
      const result = await this.bulk("in", PIPE_ENDPOINT, () =>
        this.device.transferIn(PIPE_ENDPOINT, bytes, TIMEOUT_MS),
      );
      into.set(this.received(result, bytes), at);
    }
  }

  private activeConfiguration() {
    try {
      return this.device.configuration?.configurationValue;
    } catch {
      // The getter throws for an unconfigured device, which is how macOS may leave it.
      return undefined;
    }
  }

  private bulk<Result>(direction: "in" | "out", endpoint: number, transfer: () => Promise<Result>) {
    return this.guard(() =>
      transfer().catch(async (error: unknown) => {
        // A stalled endpoint stays stalled, also for the next program, until it is cleared.
        if (/stall/i.test(reasonOf(error))) await this.device.clearHalt(direction, endpoint).catch(() => {});
        throw error;
      }),
    );
  }

  private async guard<Result>(work: () => Promise<Result>) {
    try {
      return await work();
    } catch (error) {
      throw usbFailure(error, this.serial);
    }
  }

  private received({ data }: InResult, bytes: number) {
    if (data?.byteLength === bytes) return new Uint8Array(data.buffer, data.byteOffset, bytes);
    throw transferFailed(this.serial, `${data?.byteLength ?? 0} of ${bytes} bytes arrived`);
  }

  private sent({ bytesWritten }: OutResult, data: Uint8Array) {
    if (bytesWritten !== data.length)
      throw transferFailed(this.serial, `${bytesWritten} of ${data.length} bytes were sent`);
  }
}
