import type { Box } from "./layout.ts";
import { formatMs, roundUpNicely } from "./scales.ts";

const MIN_TICK_SPACING = 76;

interface TimeAxisProps {
  /** The plots above it, through which its lines run. */
  column: Box;
  startMs: number;
  windowMs: number;
}

export function TimeAxis({ column, startMs, windowMs }: TimeAxisProps) {
  const stepMs = Math.min(windowMs, roundUpNicely((windowMs * MIN_TICK_SPACING) / column.width));
  const first = Math.ceil(startMs / stepMs - 1e-9);
  const count = Math.floor((startMs + windowMs) / stepMs + 1e-9) - first + 1;
  return (
    <div aria-hidden className="pointer-events-none absolute" style={column}>
      {Array.from({ length: count }, (_, index) => (first + index) * stepMs).map((ms) => {
        const fraction = (ms - startMs) / windowMs;
        return (
          <div
            key={ms}
            className="absolute inset-y-0 w-px bg-(--grid)"
            style={{ left: Math.round(fraction * column.width) }}
          >
            <span
              className="absolute top-full whitespace-nowrap text-2xs text-muted tabular-nums"
              style={{ translate: fraction < 0.02 ? "0" : fraction > 0.98 ? "-100%" : "-50%" }}
            >
              {formatMs(ms)}
            </span>
          </div>
        );
      })}
    </div>
  );
}
