export interface ControlSetup {
  readonly requestType: "vendor";
  readonly recipient: "device";
  readonly request: number;
  readonly value: number;
  readonly index: number;
}

export interface InResult {
  readonly data?: DataView;
}

export interface OutResult {
  readonly bytesWritten: number;
}

/**
 * The part of the `usb` package's device that we use, with the time-outs that its typings leave out.
 * Failures reject with a plain `Error`, whose text alone tells the cause.
 */
export interface UsbDevice {
  readonly vendorId: number;
  readonly productId: number;
  readonly deviceVersionMajor: number;
  readonly deviceVersionMinor: number;
  readonly deviceVersionSubminor: number;
  /** These two getters may open the device, block and throw. */
  readonly serialNumber?: string | null;
  readonly configuration?: { readonly configurationValue: number } | null;
  open(): Promise<void>;
  close(): Promise<void>;
  selectConfiguration(value: number): Promise<void>;
  claimInterface(number: number): Promise<void>;
  releaseInterface(number: number): Promise<void>;
  clearHalt(direction: "in" | "out", endpoint: number): Promise<void>;
  controlTransferIn(setup: ControlSetup, length: number, timeoutMs: number): Promise<InResult>;
  controlTransferOut(
    setup: ControlSetup,
    data: Uint8Array<ArrayBuffer>,
    timeoutMs: number,
  ): Promise<OutResult>;
  transferIn(endpoint: number, length: number, timeoutMs: number): Promise<InResult>;
  transferOut(endpoint: number, data: Uint8Array<ArrayBuffer>, timeoutMs: number): Promise<OutResult>;
}
