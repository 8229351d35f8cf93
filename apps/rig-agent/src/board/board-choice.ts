import {
  type Connector,
  chooseConnector,
  EmulatedBoard,
  type EmulatorOptions,
  emulateLink,
  loadBitFile,
  standInBitFile,
} from "@rigdeck/smartbox";

/** Which board this computer uses and how it reaches it. Plain data, since it crosses to the board's thread. */
export interface BoardChoice {
  /** With `emulator`, the real transport runs on a stand-in for the USB device or the library. */
  transport?: "usb" | "library";
  serial?: string;
  bitFile?: string;
  library?: string;
  /** A board id to accept beside Intan's 500. */
  boardId?: number;
  /** Uses TTL outputs 11 to 15 as port and run lamps, as Intan's program does. */
  lamps?: boolean;
  /** Only ever on request: a missing board is never replaced by an emulated one. */
  emulator?: EmulatorOptions;
}

export async function connectorFor(choice: BoardChoice): Promise<Connector> {
  if (!choice.emulator) return chooseConnector(choice);
  const emulator = new EmulatedBoard(choice.emulator);
  return choice.transport ? emulateLink(choice.transport, emulator) : emulator;
}

/** An emulated board has a stand-in, whose checksum would mean nothing, unless a file is named. */
export async function bitFileFor(choice: BoardChoice): Promise<{ bytes: Uint8Array; sha256: string | null }> {
  return choice.emulator && !choice.bitFile
    ? { bytes: standInBitFile(), sha256: null }
    : loadBitFile(choice.bitFile);
}
