import type { Columns } from "./columns.ts";
import { AREA_WORDS, MAX_LINE_WORDS, TILE, transposer } from "./transposer.ts";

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

/** Moves some rows between a table and the kernel's area of runs, where each channel's values lie together. */
type Stage = (words: Uint16Array, offset: number, rows: number) => void;

/**
 * Prepares a copy between two arrangements of the same channels, such as USB frames and a file's block, that XORs
 * each value with `flip`. Where rows must be turned into runs of one channel, or back, SIMD does it.
 */
export function columnCopy(source: TableShape, target: TableShape, flip = 0): ColumnCopy {
  const plain = plainCopy(source, target, flip);
  const channels = target.columns.length;
  const rowWords = Math.max(source.stride, target.stride);
  if (channels < TILE || rowWords < channels || rowWords > MAX_LINE_WORDS) return plain;
  const load = source.stride === 1 ? loadRuns(source) : loadRows(source, flip);
  const store = target.stride === 1 ? storeRuns(target) : storeRows(target, source.stride === 1 ? flip : 0);
  if (!load || !store) return plain;
  const slabRows = Math.floor(AREA_WORDS / (rowWords + 1));
  return (from, fromOffset, to, toOffset, rows) => {
    for (let row = 0; row < rows; row += slabRows) {
      const count = Math.min(slabRows, rows - row);
      const [read, write] = [fromOffset + row * source.stride, toOffset + row * target.stride];
      if (count < TILE) return plain(from, read, to, write, count);
      load(from, read, count);
      store(to, write, count);
    }
  };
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

function loadRuns({ columns }: TableShape): Stage {
  const spacing = spacingOf(columns);
  return (from, offset, rows) => {
    const { runs } = transposer();
    const together = spacing === rows ? columns.length : 1;
    for (let run = 0; run < columns.length; run += together) {
      const start = offset + columns[run]!;
      runs.set(from.subarray(start, start + together * rows), run * rows);
    }
  };
}

function storeRuns({ columns }: TableShape): Stage {
  const spacing = spacingOf(columns);
  return (to, offset, rows) => {
    const { runs } = transposer();
    const together = spacing === rows ? columns.length : 1;
    for (let run = 0; run < columns.length; run += together) {
      to.set(runs.subarray(run * rows, (run + together) * rows), offset + columns[run]!);
    }
  };
}

/** Takes any distinct columns of a row. The words between them all go to one further run, which is dropped. */
function loadRows({ stride, columns }: TableShape, flip: number): Stage | undefined {
  const first = Math.min(...columns);
  const span = Math.max(...columns) - first + 1;
  if (span > stride || new Set(columns).size < columns.length) return undefined;
  const runOfWord = new Uint32Array(span).fill(columns.length);
  for (const [run, column] of columns.entries()) runOfWord[column - first] = run;
  return (from, offset, count) => {
    const { transpose, rows, runs, slots } = transposer();
    const words = from.subarray(offset + first, offset + first + (count - 1) * stride + span);
    // V8 copies out of shared memory byte by byte, unless both sides are equally far past a multiple of 8 bytes.
    const skewBytes = words.byteOffset % 8;
    rows.set(words, skewBytes / 2);
    slots.set(runOfWord);
    const start = rows.byteOffset + skewBytes;
    transpose(start, 2 * stride, count, span, runs.byteOffset, 2 * count, slots.byteOffset, flip);
  };
}

/** Gives only plainly interleaved rows. */
function storeRows({ stride, columns }: TableShape, flip: number): Stage | undefined {
  if (stride !== columns.length || columns.some((column, index) => column !== index)) return undefined;
  return (to, offset, count) => {
    const { transpose, rows, runs, inOrder } = transposer();
    transpose(
      runs.byteOffset,
      2 * count,
      stride,
      count,
      rows.byteOffset,
      2 * stride,
      inOrder.byteOffset,
      flip,
    );
    to.set(rows.subarray(0, count * stride), offset);
  };
}

/** The step from each column to the next, if it is the same throughout. */
function spacingOf(columns: readonly number[]): number | undefined {
  const spacing = columns[1]! - columns[0]!;
  return columns.every((column, index) => column === columns[0]! + index * spacing) ? spacing : undefined;
}
