import { MAX_BINS_PER_FRAME } from "@rigdeck/protocol";
import { clsx } from "clsx";
import { ListX } from "lucide-react";
import { useEffect, useMemo, useState } from "react";
import { useView } from "../live/use-view.ts";
import { EmptyState } from "../ui/states.tsx";
import { useSize } from "./canvas/use-size.ts";
import { ChannelLanes } from "./channels/channel-lanes.tsx";
import { LiveCursor } from "./controls/live-cursor.tsx";
import { TraceStatus } from "./controls/trace-status.tsx";
import { useWheel } from "./controls/wheel.ts";
import { AXIS_HEIGHT, type Layout, layOut } from "./traces/layout.ts";
import { ScaleBar } from "./traces/scale-bar.tsx";
import { TimeAxis } from "./traces/time-axis.tsx";
import { type Plot, TraceCanvas } from "./traces/trace-canvas.tsx";
import type { PartProps } from "./use-instrument.ts";

/** A shorter window is replaced about whole by each frame, so a sweep would only tear it. */
const MIN_SWEEP_MS = 200;
const SPILL = { rows: 1.5, grid: 0, dense: 2 };

export function LiveTraces({ instrument }: PartProps) {
  const { rig, choices, filters, feed, page, selected, paused } = instrument;
  const { arrangement, scaleMicrovolts, windowMs, points } = choices;
  const [element, setElement] = useState<HTMLElement | null>(null);
  const size = useSize(element);
  const layout = useMemo(
    () => layOut(arrangement, page.length, size.width, size.height),
    [arrangement, page.length, size],
  );
  const aboveAxis = useMemo(() => ({ ...size, height: Math.max(0, size.height - AXIS_HEIGHT) }), [size]);
  useWheel(element, instrument);

  const state = useView(
    rig.name,
    paused || size.width === 0 || page.length === 0
      ? null
      : {
          kind: "envelope" as const,
          // Sorted, so that reordering the page leaves the view and its history as they are.
          channels: page.map((channel) => channel.name).sort(),
          windowMs,
          pixels: Math.min(layout.plotWidth, 4096, Math.floor(MAX_BINS_PER_FRAME / page.length)),
          filters,
        },
    (frame, view) => feed.append(frame, view),
  );

  const lookBackMs = instrument.lookBackMs ?? 0;
  const sweep = choices.sweep && windowMs >= MIN_SWEEP_MS && lookBackMs === 0;
  const startMs = sweep ? 0 : -windowMs - lookBackMs;
  useEffect(() => feed.show({ sweep, lookBackMs }), [feed, sweep, lookBackMs]);

  const plots = page.map((channel, index): Plot => {
    const tone =
      !channel.enabled && channel.port ? "muted" : selected.includes(channel) ? "selected" : "plain";
    return { channel: channel.name, type: channel.type, plot: layout.lanes[index]!.plot, tone };
  });

  return (
    <section
      ref={setElement}
      aria-label="Traces"
      className="relative flex @2xl:min-h-56 min-h-80 grow select-none overflow-hidden bg-plot"
    >
      {page.length === 0 ? (
        <EmptyState icon={ListX} title="No such channels">
          Choose other channels above, or plug in a headstage and rescan the ports.
        </EmptyState>
      ) : (
        size.width > 0 && (
          <>
            {layout.columns.map((column) => (
              <TimeAxis key={column.left} column={column} startMs={startMs} windowMs={windowMs} />
            ))}
            <ChannelLanes instrument={instrument} layout={layout} />
            <div className={clsx("pointer-events-none absolute inset-0", state.kind === "stale" && "stale")}>
              <TraceCanvas
                source={feed}
                size={aboveAxis}
                plots={plots}
                look={{ scaleMicrovolts, windowMs, points, spill: SPILL[arrangement] }}
              />
            </div>
            <ScaleBars instrument={instrument} layout={layout} />
            <LiveCursor instrument={instrument} area={element!} layout={layout} startMs={startMs} />
            <TraceStatus instrument={instrument} state={state} />
          </>
        )
      )}
    </section>
  );
}

/** Every plot has its bar. Its length is written once for each kind of signal, at the current channel if it can be. */
function ScaleBars({ instrument: { page, current, choices }, layout }: PartProps & { layout: Layout }) {
  const captioned = (index: number) => {
    const { type } = page[index]!;
    return type === current.type && page.includes(current)
      ? page[index] === current
      : page[index - 1]?.type !== type;
  };
  return page.map(({ name, type }, index) => (
    <ScaleBar
      key={name}
      type={type}
      scaleMicrovolts={choices.scaleMicrovolts}
      plot={layout.lanes[index]!.plot}
      caption={captioned(index) ? (layout.compact ? "inside" : "outside") : null}
    />
  ));
}
