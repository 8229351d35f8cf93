import { useEffect, useEffectEvent, useRef, useState } from "react";
import { type Palette, usePalette } from "./palette.ts";
import { canvasSize, type Size, useSize } from "./use-size.ts";

/** A cleared canvas on which one unit is one CSS pixel. */
export interface Surface extends Size {
  context: CanvasRenderingContext2D;
  palette: Palette;
}

interface ChartProps {
  /** What it shows, for those who cannot see it. */
  label: string;
  draw(surface: Surface): void;
  /** Draws again this often, besides on every render. */
  everyMs?: number;
}

/** A canvas that fills its positioned parent. */
export function Chart({ label, draw, everyMs }: ChartProps) {
  const [element, setElement] = useState<HTMLElement | null>(null);
  const canvas = useRef<HTMLCanvasElement>(null);
  const size = useSize(element);
  const palette = usePalette();
  const paint = useEffectEvent(() => {
    const context = canvas.current?.getContext("2d");
    if (!context || !palette || size.width === 0 || document.hidden) return;
    context.reset();
    context.scale(size.ratio, size.ratio);
    context.font = `10px ${palette.font}`;
    draw({ ...size, context, palette });
  });
  useEffect(() => paint());
  useEffect(() => {
    if (everyMs === undefined) return;
    const timer = setInterval(() => paint(), everyMs);
    return () => clearInterval(timer);
  }, [everyMs]);

  return (
    <div ref={setElement} role="img" aria-label={label} className="absolute inset-0 overflow-hidden">
      <canvas ref={canvas} {...canvasSize(size)} />
    </div>
  );
}
