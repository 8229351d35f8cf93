import { KERNEL_BASE64 } from "../generated/kernel.ts";
import type { Columns } from "./columns.ts";

/** XOR with this turns offset-binary samples into signed ones, and back. */
export const SIGN_BIT = 0x8000;

/** Copies `rows` rows from the table at word `fromOffset` of `from` to the table at word `toOffset` of `to`. */
export type ColumnCopy = (
  from: Uint16Array,
  fromOffset: number,
  to: Uint16Array,
  toOffset: number,
  rows: number,
) => void;

export type TableShape = Pick<Columns, "stride" | "columns">;

const TILE = 8;
/** The size of each of the kernel's two work areas, which should stay in the processor's cache. */
const AREA_WORDS = 128 * 1024;
const MAX_ROW_WORDS = 4096;

/**
 * Prepares a copy between two arrangements of the same channels, such as USB frames and a file's block, that XORs
 * each value with `flip`. Turning rows into runs of one channel, or back, is done with SIMD.
 */
export function columnCopy(source: TableShape, target: TableShape, flip = 0): ColumnCopy {
  const plain = plainCopy(source, target, flip);
  const channels = target.columns.length;
  const fits = (rowWords: number) => channels >= TILE && rowWords <= MAX_ROW_WORDS;
  const isInterleaved =
    target.stride === channels && target.columns.every((column, index) => column === index);
  if (source.stride === 1 && isInterleaved && fits(channels)) {
    return inSlabs(runsToRows(source.columns, flip), plain, source, target);
  }
  const isOneToOne = new Set(source.columns).size === channels && spanOf(source.columns) <= source.stride;
  if (target.stride === 1 && isOneToOne && fits(source.stride)) {
    return inSlabs(rowsToRuns(source, target.columns, flip), plain, source, target);
  }
  return plain;
}

function plainCopy(source: TableShape, target: TableShape, flip: number): ColumnCopy {
  const sourceColumns = Int32Array.from(source.columns);
  const targetColumns = Int32Array.from(target.columns);
  const [sourceStride, targetStride] = [source.stride, target.stride];
  return (from, fromOffset, to, toOffset, rows) => {
    for (
      let row = 0, read = fromOffset, write = toOffset;
      row < rows;
      row++, read += sourceStride, write += targetStride
    ) {
      for (let column = 0; column < targetColumns.length; column++) {
        to[write + targetColumns[column]!] = from[read + sourceColumns[column]!]! ^ flip;
      }
    }
  };
}

/** Cuts a copy into slabs that fit the work areas. One too short for a tile is copied plainly. */
function inSlabs(tiled: ColumnCopy, plain: ColumnCopy, source: TableShape, target: TableShape): ColumnCopy {
  const slabRows = Math.floor(AREA_WORDS / (Math.max(source.stride, target.stride) + 1));
  return (from, fromOffset, to, toOffset, rows) => {
    for (let row = 0; row < rows; row += slabRows) {
      const count = Math.min(slabRows, rows - row);
      const copy = count < TILE ? plain : tiled;
      copy(from, fromOffset + row * source.stride, to, toOffset + row * target.stride, count);
    }
  };
}

function runsToRows(runs: readonly number[], flip: number): ColumnCopy {
  const channels = runs.length;
  const spacing = spacingOf(runs);
  return (from, fromOffset, to, toOffset, rows) => {
    const { transpose, input, output, inOrder } = transposer();
    const copyIn = (run: number, length: number) =>
      input.set(from.subarray(fromOffset + runs[run]!, fromOffset + runs[run]! + length), run * rows);
    if (spacing === rows) copyIn(0, channels * rows);
    else for (let run = 0; run < channels; run++) copyIn(run, rows);
    transpose(
      input.byteOffset,
      2 * rows,
      channels,
      rows,
      output.byteOffset,
      2 * channels,
      inOrder.byteOffset,
      flip,
    );
    to.set(output.subarray(0, channels * rows), toOffset);
  };
}

function rowsToRuns({ stride, columns }: TableShape, runs: readonly number[], flip: number): ColumnCopy {
  const channels = runs.length;
  const spacing = spacingOf(runs);
  const [first, span] = [Math.min(...columns), spanOf(columns)];
  // Words between the wanted columns all go to one further run, which is dropped.
  const runOfWord = new Uint32Array(span).fill(channels);
  for (const [run, column] of columns.entries()) runOfWord[column - first] = run;
  return (from, fromOffset, to, toOffset, rows) => {
    const { transpose, input, output, slots } = transposer();
    input.set(from.subarray(fromOffset + first, fromOffset + first + (rows - 1) * stride + span));
    slots.set(runOfWord);
    transpose(input.byteOffset, 2 * stride, rows, span, output.byteOffset, 2 * rows, slots.byteOffset, flip);
    const copyOut = (run: number, length: number) =>
      to.set(output.subarray(run * rows, run * rows + length), toOffset + runs[run]!);
    if (spacing === rows) copyOut(0, channels * rows);
    else for (let run = 0; run < channels; run++) copyOut(run, rows);
  };
}

const spanOf = (columns: readonly number[]) => Math.max(...columns) - Math.min(...columns) + 1;

/** The step from each column to the next, if it is the same throughout. */
function spacingOf(columns: readonly number[]): number | undefined {
  const spacing = columns[1]! - columns[0]!;
  return columns.every((column, index) => column === columns[0]! + index * spacing) ? spacing : undefined;
}

function instantiate() {
  const memory = new WebAssembly.Memory({ initial: 16 });
  const bytes = Uint8Array.from(atob(KERNEL_BASE64), (character) => character.charCodeAt(0));
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(bytes), { env: { memory } });
  if (!exports.transpose)
    throw new Error("The compiled kernel is older than its source; run `npm run build`.");
  const slots = new Uint32Array(memory.buffer, 4 * AREA_WORDS, MAX_ROW_WORDS);
  const inOrder = new Uint32Array(memory.buffer, slots.byteOffset + slots.byteLength, AREA_WORDS / TILE);
  for (let slot = 0; slot < inOrder.length; slot++) inOrder[slot] = slot;
  return {
    transpose: exports.transpose as (...args: number[]) => void,
    input: new Uint16Array(memory.buffer, 0, AREA_WORDS),
    output: new Uint16Array(memory.buffer, 2 * AREA_WORDS, AREA_WORDS),
    slots,
    inOrder,
  };
}

let shared: ReturnType<typeof instantiate> | undefined;

function transposer() {
  shared ??= instantiate();
  return shared;
}
