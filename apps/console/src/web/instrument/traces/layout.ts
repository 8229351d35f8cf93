export const ARRANGEMENTS = ["rows", "grid", "dense"] as const;
export type Arrangement = (typeof ARRANGEMENTS)[number];

export const MAX_DENSE_PLOTS = 256;

/** In CSS pixels, from the top left corner of the traces. */
export interface Box {
  left: number;
  top: number;
  width: number;
  height: number;
}

/** A channel's place: `cell` holds its name and scale bar, and `plot`, within it, its trace. */
export interface Lane {
  cell: Box;
  plot: Box;
}

export interface Layout {
  arrangement: Arrangement;
  lanes: Lane[];
  /** One for each column of plots, from the top of the first to the time axis. */
  columns: Box[];
  plotWidth: number;
  /** Too narrow for more beside a trace than its name. */
  compact: boolean;
}

export const AXIS_HEIGHT = 18;
/** Above the first plot and below the last, for their traces to reach into. */
const MARGIN = 8;
const GRID_HEADING_HEIGHT = 16;

function countColumns(arrangement: Arrangement, plots: number, width: number): number {
  if (arrangement === "rows") return 1;
  const wanted = arrangement === "dense" ? Math.ceil(plots / 64) : plots > 16 ? 4 : plots > 2 ? 2 : 1;
  return Math.max(1, Math.min(wanted, Math.floor(width / 170)));
}

function gutters(arrangement: Arrangement, compact: boolean): { left: number; right: number } {
  if (arrangement === "grid") return { left: 8, right: 14 };
  if (arrangement === "dense") return { left: 62, right: 14 };
  return compact ? { left: 68, right: 14 } : { left: 148, right: 62 };
}

/** Plots fill each column from the top, so that neighbours on a probe stay neighbours on screen. */
export function layOut(arrangement: Arrangement, plots: number, width: number, height: number): Layout {
  const columnCount = countColumns(arrangement, plots, width);
  const rows = Math.max(1, Math.ceil(plots / columnCount));
  const compact = arrangement !== "rows" || width < 560;
  const { left, right } = gutters(arrangement, compact);
  const cellWidth = Math.floor(width / columnCount);
  const cellHeight = Math.max(0, height - AXIS_HEIGHT - 2 * MARGIN) / rows;
  const plotWidth = Math.max(16, cellWidth - left - right);
  const heading = arrangement === "grid" ? Math.min(GRID_HEADING_HEIGHT, cellHeight / 2) : 0;

  const lanes = Array.from({ length: plots }, (_, index) => {
    const cell = {
      left: Math.floor(index / rows) * cellWidth,
      top: MARGIN + (index % rows) * cellHeight,
      width: cellWidth,
      height: cellHeight,
    };
    const plot = {
      left: cell.left + left,
      top: cell.top + heading,
      width: plotWidth,
      height: cellHeight - heading,
    };
    return { cell, plot };
  });
  const columns = Array.from({ length: columnCount }, (_, column) => ({
    left: column * cellWidth + left,
    top: MARGIN,
    width: plotWidth,
    height: rows * cellHeight + MARGIN,
  }));
  return { arrangement, lanes, columns, plotWidth, compact };
}
