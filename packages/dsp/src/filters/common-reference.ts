import type { Columns } from "../columns.ts";
import { kernel } from "./kernel.ts";
import { Lanes } from "./lanes.ts";

/** Subtracts from every sample the average or the median of these channels at that moment. */
export interface CommonReference {
  readonly kind: "average" | "median";
  readonly channels: readonly number[];
}

/** Gives a function that puts the reference of some rows of `source` into the kernel's `common` area. */
export function prepareReference(reference: CommonReference | undefined, source: Columns, allRows: number) {
  const { run, input, outside, common, scratch } = kernel();
  if (!reference?.channels.length) {
    common.fill(0);
    return () => {};
  }
  const lanes = new Lanes(source, reference.channels, allRows);
  const rowBytes = Math.ceil(lanes.width / 8) * 16;
  outside.fill(0xffff);
  for (const lane of lanes.ofChannel) outside[lane] = 0;

  return (firstRow: number, rows: number) => {
    lanes.loadRows(firstRow, rows);
    run[reference.kind](
      input.byteOffset,
      lanes.strideBytes,
      rows,
      rowBytes,
      outside.byteOffset,
      reference.channels.length,
      common.byteOffset,
      scratch.byteOffset,
    );
  };
}
