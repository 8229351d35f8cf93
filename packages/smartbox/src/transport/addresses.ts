import { BoardError } from "../board-error.ts";

/** Each kind of FrontPanel endpoint has this many addresses. */
export const ADDRESS_COUNT = 32;

export const FIRST_ADDRESS = { "wire-in": 0x00, "wire-out": 0x20, trigger: 0x40, pipe: 0xa0 } as const;

const MAX_PIPE_BYTES = 16_777_214;

export const hex = (value: number, digits = 2) => value.toString(16).padStart(digits, "0");

export const hexBytes = (bytes: Uint8Array) => Array.from(bytes, (byte) => hex(byte)).join("");

const isIndex = (value: number, count: number) => Number.isInteger(value) && value >= 0 && value < count;

/** The endpoint's place among those of its kind. Refuses an address of another kind. */
export function endpointIndex(kind: keyof typeof FIRST_ADDRESS, address: number) {
  const first = FIRST_ADDRESS[kind];
  if (isIndex(address - first, ADDRESS_COUNT)) return address - first;
  const range = `0x${hex(first)} to 0x${hex(first + ADDRESS_COUNT - 1)}`;
  throw new BoardError("bad-value", `A ${kind} address must be from ${range}, not 0x${hex(address)}.`);
}

export function checkTrigger(address: number, bit: number) {
  endpointIndex("trigger", address);
  if (!isIndex(bit, 16)) throw new BoardError("bad-value", `A trigger bit must be from 0 to 15, not ${bit}.`);
}

export function checkPipeRead(address: number, bytes: number) {
  endpointIndex("pipe", address);
  if (bytes % 2 === 0 && bytes <= MAX_PIPE_BYTES) return;
  throw new BoardError(
    "bad-value",
    `A pipe read must be an even number of bytes up to ${MAX_PIPE_BYTES}, not ${bytes}.`,
  );
}
