import type { Columns } from "./columns.ts";

/** XOR with this turns offset-binary samples into signed ones, and back. */
export const SIGN_BIT = 0x8000;

/**
 * Copies `rows` rows from the table `from`, moved on by `fromOffset` words, to the table `to`, moved on by
 * `toOffset` words. Each value is XORed with `flip`.
 */
export type ColumnCopy = (
  from: Uint16Array,
  fromOffset: number,
  to: Uint16Array,
  toOffset: number,
  rows: number,
) => void;

export type TableShape = Pick<Columns, "stride" | "columns">;

/** Prepares a copy between two arrangements of the same channels, such as USB frames and a file's block. */
export function columnCopy(source: TableShape, target: TableShape, flip = 0): ColumnCopy {
  const sourceColumns = Int32Array.from(source.columns);
  const targetColumns = Int32Array.from(target.columns);
  const [sourceStride, targetStride] = [source.stride, target.stride];
  return (from, fromOffset, to, toOffset, rows) => {
    for (let column = 0; column < targetColumns.length; column++) {
      let read = fromOffset + sourceColumns[column]!;
      let write = toOffset + targetColumns[column]!;
      for (let row = 0; row < rows; row++, read += sourceStride, write += targetStride) {
        to[write] = from[read]! ^ flip;
      }
    }
  };
}
