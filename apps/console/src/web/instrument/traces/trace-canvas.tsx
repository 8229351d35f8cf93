import { useEffect, useRef } from "react";
import { type Palette, toPixel, usePalette } from "../canvas/palette.ts";
import { canvasSize, type Size } from "../canvas/use-size.ts";
import type { TraceSource } from "./moment.ts";
import { TracePainter } from "./trace-painter.ts";
import type { Scene, Trace } from "./trace-raster.ts";

/** From the back to the front. */
const LAYERS = ["muted", "plain", "selected"] as const;

export interface Plot extends Omit<Trace, "ink"> {
  tone: (typeof LAYERS)[number];
}

interface TraceCanvasProps {
  source: TraceSource;
  size: Size;
  plots: readonly Plot[];
  look: Omit<Scene, "traces">;
}

/** Neighbours alternate between two tints, so that the eye can follow one where they cross. */
function inkOf({ tone }: Plot, index: number, palette: Palette): number {
  if (tone === "selected") return toPixel(palette.ink);
  if (tone === "muted") return toPixel(palette["trace-muted"]);
  return toPixel(index % 2 ? palette["trace-2"] : palette["trace-1"]);
}

/** Traces on a transparent canvas. New data is painted at the next screen refresh, without a render. */
export function TraceCanvas({ source, size, plots, look }: TraceCanvasProps) {
  const canvas = useRef<HTMLCanvasElement>(null);
  const palette = usePalette();
  const traces =
    palette &&
    plots
      .map((plot, index) => ({ ...plot, ink: inkOf(plot, index, palette) }))
      .sort((a, b) => LAYERS.indexOf(a.tone) - LAYERS.indexOf(b.tone));
  // As text, so that a render which changes nothing keeps the painter and its pixels.
  const sceneText = traces && JSON.stringify({ ...look, traces });

  useEffect(() => {
    const context = canvas.current?.getContext("2d");
    const { width, height } = canvasSize(size);
    if (!context || !sceneText || width === 0 || height === 0) return;
    const painter = new TracePainter(context, { width, height, ratio: size.ratio }, JSON.parse(sceneText));
    let request = 0;
    function paint() {
      request = 0;
      painter.paint(source.moment());
    }
    paint();
    const unsubscribe = source.subscribe(() => {
      request ||= requestAnimationFrame(paint);
    });
    return () => {
      unsubscribe();
      cancelAnimationFrame(request);
    };
  }, [source, size, sceneText]);

  return <canvas ref={canvas} {...canvasSize(size)} className="pointer-events-none absolute top-0 left-0" />;
}
