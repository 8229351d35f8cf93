import type { DisplayFilters, SampleRange } from "@rigdeck/protocol";
import { Bins } from "./bins.ts";
import { levelFor, rowSamples } from "./layout.ts";
import type { OverviewFile } from "./overview-file.ts";

export interface WindowShape {
  /** One that the recording lacks has empty bins. */
  readonly channels: readonly string[];
  readonly filters: DisplayFilters;
  readonly samplesPerBin: number;
}

/** Bins of at least `samplesPerBin`, each of at most four rows, however long the recording or the range is. */
export async function overviewWindow(
  overview: OverviewFile,
  shape: WindowShape,
  range: SampleRange,
): Promise<Bins> {
  const { layout } = overview;
  const level = levelFor(layout.traces, shape.samplesPerBin);
  const rowsPerBin = Math.ceil(shape.samplesPerBin / rowSamples(level));
  const bins = new Bins(shape.channels.length, rowsPerBin * rowSamples(level), range);
  const firstRow = bins.first * rowsPerBin;
  const rowCount = bins.count * rowsPerBin;
  const rows = await overview.read(layout.traces, level, [firstRow, firstRow + rowCount]);

  for (const [channel, name] of shape.channels.entries()) {
    const stored = layout.channels.findIndex((other) => other.name === name);
    if (stored < 0) continue;
    const at = layout.traceAt(stored, shape.filters.band);
    for (let row = 0, start = 0; row < rowCount; row++, start += layout.traces.width) {
      const bin = bins.first + Math.floor(row / rowsPerBin);
      if (rows[start] !== 0) bins.widen(channel, bin, rows[start + at]!, rows[start + at + 1]!);
    }
  }
  return bins;
}
