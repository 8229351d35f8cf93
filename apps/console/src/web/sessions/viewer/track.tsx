import { formatDuration, type RecordedChannel } from "@rigdeck/protocol";
import { clsx } from "clsx";
import { LoaderCircle } from "lucide-react";
import { memo, useEffect, useMemo } from "react";
import { refusalOf } from "../../api/trpc.ts";
import { Chart, type Surface } from "../../instrument/canvas/chart.tsx";
import { formatSigned } from "../../instrument/traces/scales.ts";
import { Notice } from "../../ui/states.tsx";
import { isDigital, LANE_MARGIN, type Lane, layOutLanes } from "./lanes.ts";
import { fittingScale, paintLanes, paintMarks } from "./paint.ts";
import { fractionIn, type Span, widthOf } from "./span.ts";
import type { Mark, Timeline } from "./timeline.ts";
import { currentPlace, move, usePlace } from "./use-place.ts";
import { type LoadedWindow, readingAt, useWindow } from "./use-window.ts";

const SCALE_UNTIL_FITTED = 500;

export interface TrackProps {
  id: string;
  timeline: Timeline;
  edition: string;
  marks: readonly Mark[];
  /** In this session's own time. */
  span: Span;
  /** Where the axis has its ticks, and the pointer is, from 0 to 1. */
  ticks: readonly number[];
  cursor: number | undefined;
  pixels: number;
  height: number;
}

function formatReading(channel: RecordedChannel, { min, max }: { min: number; max: number }): string {
  if (isDigital(channel)) return min !== max ? "edge" : max ? "high" : "low";
  const decimals = channel.unit === "V" ? 3 : min === max ? 1 : 0;
  const [low, high] = [min, max].map((value) =>
    formatSigned((value + channel.offset) * channel.gain, decimals),
  );
  return `${low === high ? low : `${low} to ${high}`} ${channel.unit}`;
}

/** Says what a picture is made of, so that nobody takes an envelope for samples, or an unfiltered trace for a filtered one. */
function describe({ parts, source, omitted, wish: { filters } }: LoadedWindow, sampleRateHz: number): string {
  const samplesPerBin = parts[0]?.samplesPerBin;
  if (samplesPerBin === undefined) return "Nothing was recorded at this time";
  const hasOthers = filters.notchHz !== 0 || filters.highPassHz !== null || filters.reference !== "none";
  const notes = [
    samplesPerBin === 1
      ? "Single samples"
      : `Min and max of each ${formatDuration(samplesPerBin / sampleRateHz)}`,
    source === "overview" && filters.band !== "wideband" && "without mains hum",
    source === "overview" && hasOthers && "zoom in for the filters to apply",
    omitted > 0 && `zoom in for ${omitted} more recordings`,
  ];
  return notes.filter(Boolean).join(" · ");
}

/** Is drawn again only when `draw` changes, and so not for the pointer. */
const Canvas = memo(Chart);

function LaneName({ lane: { channel, top, height } }: { lane: Lane }) {
  const { name, customName } = channel;
  return (
    <span
      title={customName === name ? name : `${name}: ${customName}`}
      className="absolute right-full w-17 truncate px-2 text-right"
      style={{ top, lineHeight: `${height}px` }}
    >
      {customName || name}
    </span>
  );
}

/** One session's lanes. */
export function Track({ id, timeline, edition, marks, span, ticks, cursor, pixels, height }: TrackProps) {
  const { channel, lanes: count, inputs, filters, scaleMicrovolts: chosenScale } = usePlace();
  const { channels, sampleRateHz } = timeline;
  const lanes = useMemo(
    () => layOutLanes(channels, { channel, lanes: count, inputs }, height),
    [channels, channel, count, inputs, height],
  );
  // A sample more at each end lets a line run to the edge.
  const wanted = { from: span.from - 1 / sampleRateHz, to: span.to + 1 / sampleRateHz };
  const { window, error, isLoading } = useWindow({
    id,
    channels: lanes.map((lane) => lane.channel.name),
    span: wanted,
    pixels,
    filters,
    edition,
  });

  useEffect(() => {
    // The first track to get here sets the scale for all.
    if (chosenScale !== null || currentPlace().scaleMicrovolts !== null) return;
    if (window?.wish.filters.band === filters.band)
      move({ scaleMicrovolts: fittingScale(window, lanes) ?? null });
  }, [chosenScale, window, lanes, filters.band]);

  const scaleMicrovolts = chosenScale ?? SCALE_UNTIL_FITTED;
  const draw = useMemo(
    () => (surface: Surface) => {
      surface.context.fillStyle = surface.palette.grid;
      for (const tick of ticks)
        surface.context.fillRect(Math.round(tick * surface.width), 0, 1, surface.height);
      if (window) paintLanes(surface, lanes, { window, span, sampleRateHz, scaleMicrovolts });
      paintMarks(surface, marks, span);
    },
    [ticks, window, lanes, span, sampleRateHz, scaleMicrovolts, marks],
  );
  const amplifier = lanes.findLast((lane) => lane.channel.type === "amplifier");
  const last = lanes.at(-1);
  const pointed = cursor === undefined ? undefined : span.from + cursor * widthOf(span);

  return (
    <div className="text-2xs text-muted tabular-nums">
      <div className="relative" style={{ height: (last ? last.top + last.height : 0) + LANE_MARGIN }}>
        <Canvas label={`Traces of ${lanes[0]?.channel.name} to ${last?.channel.name}`} draw={draw} />
        {lanes.map((lane) => (
          <LaneName key={lane.channel.name} lane={lane} />
        ))}
        {amplifier && (
          <span
            className="absolute left-full ml-1.5 w-0.5 bg-muted"
            style={{ top: amplifier.top + amplifier.height / 4, height: amplifier.height / 2 }}
          >
            <span className="absolute top-1/2 -translate-y-1/2 whitespace-nowrap max-sm:right-2 max-sm:rounded-sm max-sm:bg-plot max-sm:px-1 sm:left-1.5">
              {scaleMicrovolts} µV
            </span>
          </span>
        )}
        {window &&
          pointed !== undefined &&
          lanes.map(({ channel, top, height }) => {
            const reading = readingAt(window, channel.name, pointed, sampleRateHz);
            const left = `${100 * fractionIn(span, pointed)}%`;
            return (
              reading && (
                <span
                  key={channel.name}
                  data-reading={channel.name}
                  style={{ left, top: top + height / 2 }}
                  className={clsx(
                    "pointer-events-none absolute -translate-y-1/2 whitespace-nowrap rounded-sm bg-plot/85 px-1 text-ink leading-3",
                    cursor! > 0.7 ? "-ml-1.5 -translate-x-full" : "ml-1.5",
                  )}
                >
                  {formatReading(channel, reading)}
                </span>
              )
            );
          })}
        {error && (
          <Notice
            level={refusalOf(error) === "no-overview" ? "info" : "warning"}
            className="absolute inset-x-2 top-4 mx-auto max-w-lg rounded-md"
          >
            {refusalOf(error) === "no-overview"
              ? "The overview of this much time is not there yet. Zoom in to see the samples."
              : error.message}
          </Notice>
        )}
      </div>
      <p aria-busy={isLoading} className="flex min-h-5 items-center justify-end gap-1.5 text-right">
        <LoaderCircle
          className={clsx("size-3! transition-opacity", isLoading ? "animate-spin delay-300" : "opacity-0")}
        />
        {window && describe(window, sampleRateHz)}
      </p>
    </div>
  );
}
