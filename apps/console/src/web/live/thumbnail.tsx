import { clsx } from "clsx";
import { useEffect, useMemo, useState } from "react";
import { useSize } from "../instrument/canvas/use-size.ts";
import { ScaleBar } from "../instrument/traces/scale-bar.tsx";
import { TraceCanvas } from "../instrument/traces/trace-canvas.tsx";
import { TraceFeed } from "../instrument/traces/trace-feed.ts";
import { useView } from "./use-view.ts";

const WINDOW_MS = 2000;
const SCALE_MICROVOLTS = 200;
const FRAMES_PER_SECOND = 8;
const MARGIN = 6;
/** Beside the traces, for the scale bars. */
const GUTTER = 60;

function useOnScreen(element: Element | null): boolean {
  const [onScreen, setOnScreen] = useState(false);
  useEffect(() => {
    if (!element) return;
    const observer = new IntersectionObserver((entries) => setOnScreen(entries.at(-1)!.isIntersecting));
    observer.observe(element);
    return () => observer.disconnect();
  }, [element]);
  return onScreen;
}

/** A few amplifier channels, moving. It fills its parent, and asks for frames only while it is on screen. */
export function Thumbnail({ rig, channels }: { rig: string; channels: readonly string[] }) {
  const [element, setElement] = useState<HTMLElement | null>(null);
  const size = useSize(element);
  const width = Math.max(0, size.width - GUTTER);
  const onScreen = useOnScreen(element);
  const [feed] = useState(() => new TraceFeed({ seconds: (2 * WINDOW_MS) / 1000, bytes: 1e6 }));
  const state = useView(
    rig,
    onScreen && width >= 16 && channels.length > 0
      ? {
          kind: "envelope" as const,
          channels: [...channels],
          windowMs: WINDOW_MS,
          pixels: Math.min(1024, width),
          framesPerSecond: FRAMES_PER_SECOND,
          filters: { highPassHz: 1 },
        }
      : null,
    (frame, view) => feed.append(frame, view),
  );
  const plots = useMemo(() => {
    const height = (size.height - 2 * MARGIN) / channels.length;
    return channels.map((channel, index) => ({
      channel,
      type: "amplifier" as const,
      tone: "plain" as const,
      plot: { left: 0, top: MARGIN + index * height, width, height },
    }));
  }, [channels, size, width]);

  return (
    <div
      ref={setElement}
      role="img"
      aria-label={`${state.kind === "stale" ? "Stale" : "Live"} traces of ${rig}`}
      className={clsx("relative size-full", state.kind === "stale" && "stale")}
    >
      <TraceCanvas
        source={feed}
        size={size}
        plots={plots}
        look={{ scaleMicrovolts: SCALE_MICROVOLTS, windowMs: WINDOW_MS, points: false, spill: 1 }}
      />
      {plots[0] && <ScaleBar {...plots[0]} scaleMicrovolts={SCALE_MICROVOLTS} caption="outside" />}
      <span className="absolute right-2 bottom-1.5 text-2xs text-muted tabular-nums">
        ↔ {WINDOW_MS / 1000} s
      </span>
    </div>
  );
}
