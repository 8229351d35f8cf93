import { KERNEL_BASE64 } from "../generated/kernel.ts";

/** The kernel needs at least this many rows and channels. */
export const TILE = 8;
/** The size of each of the two work areas, which should stay in the processor's cache. */
export const AREA_WORDS = 128 * 1024;
export const MAX_LINE_WORDS = 4096;
/**
 * glibc puts a large array 16 bytes past the start of a page, and AMD's Zen 3 copies ten times slower to a place up to
 * 31 bytes further into its page than the source. So the work areas start 16 bytes in as well.
 */
const FIRST_BYTE = 16;

function instantiate() {
  const memory = new WebAssembly.Memory({ initial: 16 });
  const bytes = Uint8Array.from(atob(KERNEL_BASE64), (character) => character.charCodeAt(0));
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(bytes), { env: { memory } });
  if (!exports.transpose)
    throw new Error("The compiled kernel is older than its source; run `npm run build`.");
  const slots = new Uint32Array(memory.buffer, FIRST_BYTE + 4 * AREA_WORDS, MAX_LINE_WORDS);
  const inOrder = new Uint32Array(memory.buffer, slots.byteOffset + slots.byteLength, AREA_WORDS / TILE);
  for (let slot = 0; slot < inOrder.length; slot++) inOrder[slot] = slot;
  return {
    transpose: exports.transpose as (...args: number[]) => void,
    rows: new Uint16Array(memory.buffer, FIRST_BYTE, AREA_WORDS),
    runs: new Uint16Array(memory.buffer, FIRST_BYTE + 2 * AREA_WORDS, AREA_WORDS),
    slots,
    inOrder,
  };
}

let shared: ReturnType<typeof instantiate> | undefined;

/** The thread's instance of assembly/transpose.ts and its work areas, made on first use. */
export function transposer() {
  shared ??= instantiate();
  return shared;
}
