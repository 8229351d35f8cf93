import { useEffect, useEffectEvent, useState } from "react";
import { Cursor } from "../traces/cursor.tsx";
import type { Box, Layout } from "../traces/layout.ts";
import { clamp } from "../traces/scales.ts";
import type { PartProps } from "../use-instrument.ts";
import { isForInstrument } from "./keys.ts";

const KEY_STEP = 0.005;

interface LiveCursorProps extends PartProps {
  area: HTMLElement;
  layout: Layout;
  startMs: number;
}

const holds = (box: Box, x: number, y: number) =>
  x >= box.left && x < box.left + box.width && y >= box.top && y < box.top + box.height;

/** The cursor follows the pointer; moved by Shift and the arrows, it reads the current channel instead. */
export function LiveCursor({
  instrument: { page, current, feed, choices },
  area,
  layout,
  startMs,
}: LiveCursorProps) {
  const [place, setPlace] = useState<{ lane: number | "current"; fraction: number } | null>(null);

  const onPointer = useEffectEvent((event: PointerEvent) => {
    const { left, top } = area.getBoundingClientRect();
    const x = event.clientX - left;
    const lane = layout.lanes.findIndex(({ plot }) => holds(plot, x, event.clientY - top));
    const plot = layout.lanes[lane]?.plot;
    setPlace(plot ? { lane, fraction: (x - plot.left) / plot.width } : null);
  });
  const onKey = useEffectEvent((event: KeyboardEvent) => {
    if (!isForInstrument(event)) return;
    if (event.key === "Escape") setPlace(null);
    const by = event.shiftKey && { ArrowLeft: -KEY_STEP, ArrowRight: KEY_STEP }[event.key];
    if (by) setPlace((now) => ({ lane: "current", fraction: now ? clamp(now.fraction + by, 0, 1) : 0.5 }));
  });
  useEffect(() => {
    const done = new AbortController();
    area.addEventListener("pointermove", onPointer, done);
    area.addEventListener("pointerdown", onPointer, done);
    // A finger leaves as soon as it is lifted, and the reading would go with it.
    area.addEventListener("pointerleave", (event) => event.pointerType === "touch" || setPlace(null), done);
    window.addEventListener("keydown", onKey, done);
    return () => done.abort();
  }, [area]);

  const lane = place?.lane === "current" ? page.indexOf(current) : (place?.lane ?? -1);
  const channel = page[lane];
  if (!place || !channel) return null;
  const { plot } = layout.lanes[lane]!;
  const column = layout.columns.find(({ left }) => left === plot.left)!;
  return (
    <Cursor
      {...{ channel, plot, column, startMs }}
      source={feed}
      fraction={place.fraction}
      windowMs={choices.windowMs}
    />
  );
}
