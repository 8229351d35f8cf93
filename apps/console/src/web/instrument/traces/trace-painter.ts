import type { BinHistory } from "./bin-history.ts";
import { type Moment, modulo } from "./moment.ts";
import { type Scene, TraceRaster } from "./trace-raster.ts";

/** The blank that runs ahead of a sweep, in CSS pixels. */
const SWEEP_GAP = 8;

type Canvas = Pick<CanvasRenderingContext2D, "putImageData">;

/** Keeps a canvas showing a scene. A sweep repaints only the columns that it has passed. */
export class TracePainter {
  private readonly raster: TraceRaster;
  private readonly image: ImageData;
  private readonly plotColumns: number;
  private readonly lefts: number[];
  private swept: BinHistory | null = null;
  private sweptTo = 0;

  constructor(
    private readonly canvas: Canvas,
    size: { width: number; height: number; ratio: number },
    private readonly scene: Scene,
  ) {
    this.raster = new TraceRaster(size.width, size.height, size.ratio);
    this.image = new ImageData(new Uint8ClampedArray(this.raster.pixels.buffer), size.width, size.height);
    this.plotColumns = Math.round((scene.traces[0]?.plot.width ?? 1) * size.ratio);
    this.lefts = [...new Set(scene.traces.map(({ plot }) => Math.round(plot.left * size.ratio)))];
  }

  paint(moment: Moment | null): void {
    if (moment?.sweep) {
      this.sweep(moment);
      return;
    }
    this.swept = null;
    this.raster.pixels.fill(0);
    if (moment) this.draw(moment.history, this.endColumn(moment) - this.plotColumns, this.plotColumns, 0);
    this.canvas.putImageData(this.image, 0, 0);
  }

  private sweep(moment: Moment): void {
    const { plotColumns, raster } = this;
    const head = this.endColumn(moment);
    const gapEnd = head + Math.round(SWEEP_GAP * raster.ratio);
    const oldest = gapEnd - plotColumns;
    // The columns of the last bin are drawn again, now that the line to the next one is known.
    const unfinished = Math.ceil(1 / this.binsPerColumn(moment.history) + raster.ratio);
    const goesOn = this.swept === moment.history && this.sweptTo <= head;
    let column = goesOn ? Math.max(oldest, this.sweptTo - unfinished) : oldest;
    if (!goesOn) raster.pixels.fill(0);
    while (column < gapEnd) {
      const x = modulo(column, plotColumns);
      const columns = Math.min(gapEnd - column, plotColumns - x);
      for (const left of this.lefts) raster.clear(left + x, columns);
      if (column < head) this.draw(moment.history, column, Math.min(columns, head - column), x);
      if (goesOn) {
        for (const left of this.lefts)
          this.canvas.putImageData(this.image, 0, 0, left + x, 0, columns, raster.height);
      }
      column += columns;
    }
    if (!goesOn) this.canvas.putImageData(this.image, 0, 0);
    this.swept = moment.history;
    this.sweptTo = head;
  }

  private draw(history: BinHistory, firstColumn: number, columns: number, x: number): void {
    const stretch = { firstColumn, columns, x };
    for (const trace of this.scene.traces) this.raster.draw(history, this.scene, trace, stretch);
  }

  private binsPerColumn(history: BinHistory): number {
    return this.scene.windowMs / history.msPerBin / this.plotColumns;
  }

  private endColumn({ history, endBin }: Moment): number {
    return Math.ceil((endBin - 0.5) / this.binsPerColumn(history));
  }
}
