/** The addresses of Intan's Rhythm 1.4 firmware. A name that stands for several wires is the first of them. */
export const WIRE_IN = {
  control: 0x00,
  frameLimit: 0x01,
  clock: 0x03,
  cableDelays: 0x04,
  ramAddress: 0x05,
  ramBank: 0x06,
  ramWord: 0x07,
  banks: 0x08,
  lastIndex: 0x0b,
  loopIndex: 0x0e,
  leds: 0x11,
  sources: 0x12,
  streams: 0x14,
  ttlOut: 0x15,
  dacs: 0x16,
  manualDac: 0x1e,
  argument: 0x1f,
} as const;

/** The flags of the control wire. */
export const CONTROL = { reset: 1, continuous: 2, comparators: 8 } as const;

export const TRIGGER = {
  clock: 0x40,
  start: 0x41,
  storeCommand: 0x42,
  comparators: 0x43,
  dacHighpass: 0x44,
  fastSettle: 0x45,
  headstageOutputs: 0x46,
} as const;

export const WIRE_OUT = {
  fifoWords: 0x20,
  running: 0x22,
  ttlIn: 0x23,
  clock: 0x24,
  mode: 0x25,
  id: 0x3e,
  version: 0x3f,
} as const;

export const DATA_PIPE = 0xa0;
export const RHYTHM_BOARD_ID = 500;
export const FIFO_WORDS = 2 ** 26;
export const MAX_STREAMS = 8;
export const DAC_COUNT = 8;

/** The stream number that feeds a DAC with the manual code. */
export const MANUAL_DAC_STREAM = 8;

/** Source n is line n; source n + 8 is the same line on the other clock edge, an RHD2164's second half. */
export const SECOND_HALF = 8;

export const PORTS = ["A", "B", "C", "D"] as const;
export type Port = (typeof PORTS)[number];

/** Each port has two reply lines, so up to two chips. */
export const LINES = ["A1", "A2", "B1", "B2", "C1", "C2", "D1", "D2"] as const;
export type Line = (typeof LINES)[number];

export const portOf = (line: Line): Port => PORTS[LINES.indexOf(line) >> 1]!;
