import { BoardError } from "../board-error.ts";
import { FRAMES_PER_BLOCK } from "./frame.ts";

/** What each of a frame's three free commands is used for. */
export const SLOT = { output: 0, sensors: 1, setUp: 2 } as const;

/** The lists in the set-up slot and in the output slot. */
export const SET_UP_BANK = { calibrating: 0, plain: 1, fastSettle: 2, impedance: 3 } as const;
export const OUTPUT_BANK = { pin: 0, testWave: 1 } as const;

/** The frames of a block that hold the replies we use, each one after its command. */
export const REPLY_FRAME = {
  chipId: 19,
  halfMarker: 23,
  chipName: 24,
  company: 32,
  firstAux: 1,
  temperatureFirst: 12,
  temperatureSecond: 20,
  supply: 28,
} as const;

export const MAX_LIST_LENGTH = 1024;

const CALIBRATE = 0x5500;
const convert = (channel: number) => channel << 8;
const write = (register: number, value: number) => 0x8000 | (register << 8) | value;
const read = (register: number) => 0xc000 | (register << 8);
const PADDING = read(63);

const span = (first: number, last: number) =>
  Array.from({ length: last - first + 1 }, (_, index) => first + index);

/** Writes every register but 3 and 6, which belong to the other slots, and reads back the chip's identity. */
export function setUpList(registers: number[], calibrate = false) {
  const writeAll = (addresses: number[]) => addresses.map((address) => write(address, registers[address]!));
  return [
    PADDING,
    PADDING,
    ...writeAll([0, 1, 2, 4, 5, ...span(7, 17)]),
    ...[63, 62, 61, 60, 59, ...span(48, 55), ...span(40, 44), ...span(0, 17)].map(read),
    calibrate ? CALIBRATE : PADDING,
    ...writeAll(span(18, 21)),
    PADDING,
  ];
}

/** Register 3 through a block: the temperature sensor's switches go S1, both, S2. The firmware sets the pin. */
function register3(entry: number) {
  const switches = entry < 3 ? 0x00 : entry < 7 ? 0x08 : entry < 15 ? 0x18 : entry < 23 ? 0x10 : 0x00;
  return write(3, 0x04 | switches);
}

/** Keeps writing register 3, so that the firmware can put a TTL input's level on the chip's output pin. */
export const outputPinList = () => span(0, FRAMES_PER_BLOCK - 1).map(register3);

/** The three aux inputs in turn, with temperature and supply in every fourth place. */
export function sensorList() {
  return span(0, FRAMES_PER_BLOCK - 1).map((entry) => {
    if (entry % 4 < 3) return convert(32 + (entry % 4));
    if (entry === 11 || entry === 19) return convert(49);
    if (entry === 27) return convert(48);
    return entry < 27 ? register3(entry) : PADDING;
  });
}

/** One period of a sine for the chip's test DAC, at its full amplitude. */
export function testWaveList(frequencyHz: number, sampleRateHz: number) {
  const length = Math.round(sampleRateHz / frequencyHz);
  if (!(frequencyHz > 0 && frequencyHz <= sampleRateHz / 4 && length <= MAX_LIST_LENGTH)) {
    throw new BoardError(
      "bad-value",
      `A test wave of ${frequencyHz} Hz does not fit ${sampleRateHz} samples a second.`,
    );
  }
  return span(0, length - 1).map((entry) => {
    const level = Math.round(128 + 128 * Math.sin((2 * Math.PI * frequencyHz * entry) / sampleRateHz));
    return write(6, Math.min(255, level));
  });
}
