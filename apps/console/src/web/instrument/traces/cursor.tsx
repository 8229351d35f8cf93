import type { SignalType } from "@rigdeck/protocol";
import { clsx } from "clsx";
import { useEffect, useState } from "react";
import type { Box } from "./layout.ts";
import { binsAt, type TraceSource } from "./moment.ts";
import { formatMs, formatReading } from "./scales.ts";

/** Faster than this, digits cannot be read. */
const READ_EVERY_MS = 150;

interface CursorProps {
  source: TraceSource;
  channel: { name: string; label: string; type: SignalType };
  plot: Box;
  column: Box;
  /** From 0 at the plot's left edge to 1. */
  fraction: number;
  startMs: number;
  windowMs: number;
}

/** A line through a column of plots, with the time and one channel's value there. */
export function Cursor({ source, channel, plot, column, fraction, startMs, windowMs }: CursorProps) {
  const [, refresh] = useState({});
  useEffect(() => {
    const timer = setInterval(() => refresh({}), READ_EVERY_MS);
    return () => clearInterval(timer);
  }, []);
  const moment = source.moment();
  const bins = moment && binsAt(moment, windowMs, plot.width, fraction);
  const range = bins && moment.history.range(channel.name, bins.first, bins.end);
  const msPerPixel = 10 ** Math.floor(Math.log10(windowMs / plot.width));

  return (
    <div
      className="pointer-events-none absolute w-px bg-muted/70"
      style={{ left: Math.round(plot.left + fraction * plot.width), top: column.top, height: column.height }}
    >
      <output
        aria-label="Cursor"
        aria-live="off"
        className={clsx(
          "floating absolute flex gap-2 whitespace-nowrap rounded-md px-1.5 py-0.5 text-xs",
          fraction > 0.5 ? "right-2" : "left-2",
        )}
        style={{ top: Math.max(0, plot.top - column.top + Math.max(0, plot.height / 2 - 60) - 26) }}
      >
        <span className="text-muted">{channel.label}</span>
        <span className="font-medium">{range ? formatReading(channel.type, range) : "no data"}</span>
        <span className="text-muted">
          {formatMs(Math.round((startMs + fraction * windowMs) / msPerPixel) * msPerPixel)}
        </span>
      </output>
    </div>
  );
}
