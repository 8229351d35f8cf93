import { Coefficient, EnvelopeField, MonitorField, SliceField } from "../../assembly/layout.ts";
import { KERNEL_BASE64 } from "../../generated/kernel.ts";

/** The most that any Intan system records. */
export const MAX_CHANNELS = 1024;

/** Rows in one call: few enough to stay in the processor's cache while each group of channels walks them. */
export const CHUNK_ROWS = 128;

/** A row that is loaded whole may be twice as wide as its channels, plus a few lanes for alignment. */
const MAX_LANES = 2 * MAX_CHANNELS + 8;

/** The functions of assembly/, where their arguments are described. */
type Routines = Record<"monitor" | "envelope" | "average" | "median", (...args: number[]) => void>;

function instantiate() {
  const memory = new WebAssembly.Memory({ initial: 48 });
  const bytes = Uint8Array.from(atob(KERNEL_BASE64), (character) => character.charCodeAt(0));
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(bytes), { env: { memory } });

  let usedBytes = 0;
  const reserve = (byteCount: number) => {
    const start = usedBytes;
    usedBytes += Math.ceil(byteCount / 64) * 64;
    return start;
  };
  const words = (count: number) => new Uint16Array(memory.buffer, reserve(2 * count), count);
  const floats = (count: number) => new Float32Array(memory.buffer, reserve(4 * count), count);
  return {
    run: exports as Routines,
    input: words(CHUNK_ROWS * MAX_LANES),
    outside: words(MAX_LANES),
    scratch: words(MAX_LANES),
    coefficients: floats(Coefficient.Count),
    common: floats(CHUNK_ROWS),
    records: floats(MAX_LANES * Math.max(MonitorField.Count, EnvelopeField.Count)),
    slices: floats(MAX_LANES * SliceField.Count),
    bins: floats(CHUNK_ROWS * MAX_LANES * 2),
  };
}

let shared: ReturnType<typeof instantiate> | undefined;

/**
 * The thread's one kernel and its work areas, made on first use. Filters keep their state in their own
 * arrays and lend it for the length of a call, so they cost little to make and need no closing.
 */
export function kernel() {
  shared ??= instantiate();
  return shared;
}
