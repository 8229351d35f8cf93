export type TransportKind = "usb" | "library" | "emulator";

/** One open board at the level of wires, triggers and pipe. Call one method at a time. */
export interface Transport {
  readonly kind: TransportKind;
  readonly serial: string;
  /** False on a USB 1.1 link, which carries about 1 MB/s. */
  readonly highSpeed: boolean;
  loadDefaultPll(): Promise<void>;
  /** Sends a whole `.bit` file. Zeroes the computer's copy of the wire-ins. */
  configureFpga(bitFile: Uint8Array): Promise<void>;
  isFrontPanelEnabled(): Promise<boolean>;
  /** Changes the masked bits of the computer's copy; the board sees nothing before `updateWireIns`. */
  setWireIn(address: number, value: number, mask?: number): void;
  updateWireIns(): Promise<void>;
  /** Captures all wire-outs together, for `getWireOut`. */
  updateWireOuts(): Promise<void>;
  getWireOut(address: number): number;
  trigger(address: number, bit: number): Promise<void>;
  /** Fills `into`, of even length, or fails. The pipe cannot say "empty": never ask for more than it holds. */
  readPipe(address: number, into: Uint8Array): Promise<void>;
  /** What this route can tell of the module, such as its firmware version, for a report. */
  describe?(): Promise<Record<string, string>>;
  close(): Promise<void>;
}

/** One way of reaching boards. */
export interface Connector {
  readonly kind: TransportKind;
  /** The serial numbers of the boards that are plugged in. */
  list(): Promise<string[]>;
  /** Opens the board with that serial number, or the only one. Fails with a `BoardError`. */
  open(serial?: string): Promise<Transport>;
}
