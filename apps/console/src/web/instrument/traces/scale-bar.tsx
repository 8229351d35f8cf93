import { FRAME_SCALES, type SignalType } from "@rigdeck/protocol";
import { clsx } from "clsx";
import type { Box } from "./layout.ts";
import { spanOf } from "./scales.ts";

interface ScaleBarProps {
  type: SignalType;
  scaleMicrovolts: number;
  plot: Box;
  /** Where its length is written: beside it, over the end of the trace, or nowhere. */
  caption: "outside" | "inside" | null;
}

/** Stands at the right end of a plot. Digital lines have none. */
export function ScaleBar({ type, scaleMicrovolts, plot, caption }: ScaleBarProps) {
  const { bottom, top, bar } = spanOf(type, scaleMicrovolts);
  if (bar === null) return null;
  const height = Math.round((plot.height * bar) / (top - bottom));
  return (
    <div
      data-scale-bar
      className={clsx("pointer-events-none absolute w-0.5", caption ? "bg-muted" : "bg-line-strong")}
      style={{
        left: plot.left + plot.width + 6,
        top: Math.round(plot.top + (plot.height - height) / 2),
        height,
      }}
    >
      {caption && (
        <span
          className={clsx(
            "absolute -translate-y-1/2 whitespace-nowrap text-2xs text-muted tabular-nums",
            caption === "outside" ? "left-1.5" : "right-1.5 rounded-sm bg-plot px-1",
            caption === "inside" && height > 24 ? "top-0" : "top-1/2",
          )}
        >
          {bar} {FRAME_SCALES[type].unit}
        </span>
      )}
    </div>
  );
}
