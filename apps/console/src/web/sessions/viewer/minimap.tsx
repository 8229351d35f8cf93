import { DisplayFilters } from "@rigdeck/protocol";
import { memo, type PointerEvent, useMemo } from "react";
import { Chart, type Surface } from "../../instrument/canvas/chart.tsx";
import { fittingScale, paintLanes, paintMarks } from "./paint.ts";
import { around, type Span, widthOf } from "./span.ts";
import type { TrackProps } from "./track.tsx";
import { movesIn } from "./use-gestures.ts";
import { useWindow } from "./use-window.ts";

const HEIGHT = 28;
const UNFILTERED = DisplayFilters.parse({});

type MinimapProps = Pick<TrackProps, "id" | "timeline" | "edition" | "marks" | "pixels">;

const Whole = memo(function Whole({ id, timeline, edition, marks, pixels }: MinimapProps) {
  const { seconds, sampleRateHz, channels } = timeline;
  const span = { from: 0, to: seconds };
  const lanes = useMemo(
    () => channels.slice(0, 1).map((channel) => ({ channel, top: 0, height: HEIGHT })),
    [channels],
  );
  const names = lanes.map(({ channel }) => channel.name);
  const { window } = useWindow({
    id,
    channels: names,
    span,
    pixels: Math.ceil(pixels / 2),
    filters: UNFILTERED,
    edition,
  });
  function draw(surface: Surface) {
    const scaleMicrovolts = (window && fittingScale(window, lanes)) ?? 1;
    if (window)
      paintLanes(
        surface,
        lanes,
        { window, span, sampleRateHz, scaleMicrovolts },
        surface.palette["trace-muted"],
      );
    paintMarks(surface, marks, span);
  }
  return <Chart label="The whole session" draw={draw} />;
});

/** The whole session, with a frame around what is shown. Pressing or dragging moves that. */
export function Minimap({ span, ...whole }: MinimapProps & { span: Span }) {
  const { seconds } = whole.timeline;
  const { goTo, centre } = movesIn(whole.timeline);
  function follow({ buttons, clientX, currentTarget, pointerId }: PointerEvent) {
    if (buttons !== 1) return;
    currentTarget.setPointerCapture(pointerId);
    const { left, width } = currentTarget.getBoundingClientRect();
    const pointed = ((clientX - left) / width) * seconds;
    if (widthOf(span) < seconds) goTo(around(pointed, widthOf(span)));
    else centre(pointed);
  }
  const percent = (part: number) => `${(100 * part) / seconds}%`;
  return (
    <div
      onPointerDown={follow}
      onPointerMove={follow}
      className="relative cursor-pointer touch-pan-y select-none rounded-sm bg-raised/50"
      style={{ height: HEIGHT }}
    >
      <Whole {...whole} />
      <div
        className="absolute inset-y-0 min-w-1 rounded-sm border border-accent bg-accent/10"
        style={{ left: percent(span.from), width: percent(widthOf(span)) }}
      />
    </div>
  );
}
