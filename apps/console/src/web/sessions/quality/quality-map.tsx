import { ChannelFlag, type Judgement, type Measure } from "@rigdeck/protocol";
import { type MouseEvent, useState } from "react";
import { Chart, type Surface } from "../../instrument/canvas/chart.tsx";
import { HEAT_GRADIENT, heatColour } from "../../instrument/canvas/heat.ts";
import { clamp } from "../../instrument/traces/scales.ts";
import { SESSION_TIME, ticksIn } from "../viewer/time-scale.ts";
import { showInViewer } from "../viewer/use-place.ts";
import { formatMeasure, MEASURE_LOOKS } from "./measures.ts";

const HEIGHT = 256;
const MAX_ROW_HEIGHT = 16;
const NAME_SPACING = 14;
const MOST_TICKS = 4;

/** One measure of every channel over the session. A click takes the viewer to that channel and time. */
export function QualityMap({
  judgement,
  measure,
  seconds,
}: {
  judgement: Judgement;
  measure: Measure;
  seconds: number;
}) {
  const { channels, overTime, sliceSeconds } = judgement;
  const { label, unit, range } = MEASURE_LOOKS[measure];
  const [pointed, setPointed] = useState("");
  const rowHeight = Math.min(MAX_ROW_HEIGHT, HEIGHT / channels.length);
  const namedEvery = 2 ** Math.ceil(Math.log2(Math.max(1, NAME_SPACING / rowHeight)));

  function draw({ context, width, ratio }: Surface) {
    const snap = (at: number) => Math.round(at * ratio) / ratio;
    const x = (slice: number) => snap(((slice * sliceSeconds) / seconds) * width);
    for (const [row, values] of overTime[measure].entries()) {
      const [top, bottom] = [snap(row * rowHeight), snap((row + 1) * rowHeight)];
      for (const [slice, value] of values.entries()) {
        if (value === null) continue;
        context.fillStyle = heatColour(Math.log(value / range[0]) / Math.log(range[1] / range[0]));
        context.fillRect(x(slice), top, x(slice + 1) - x(slice), bottom - top);
      }
    }
  }

  function cellAt({ clientX, clientY, currentTarget }: MouseEvent) {
    const { left, top, width } = currentTarget.getBoundingClientRect();
    const row = clamp(Math.floor((clientY - top) / rowHeight), 0, channels.length - 1);
    const slice = Math.max(0, Math.floor((((clientX - left) / width) * seconds) / sliceSeconds));
    return {
      row,
      slice,
      channel: channels[row]!.name,
      span: { from: slice * sliceSeconds, to: (slice + 1) * sliceSeconds },
    };
  }

  function describe({ row, slice, channel, span }: ReturnType<typeof cellAt>): string {
    const value = overTime[measure][row]![slice] ?? null;
    const flags = ChannelFlag.options.filter((_, bit) => (overTime.flags[row]![slice] ?? 0) & (1 << bit));
    const found = value === null ? "not recorded" : [formatMeasure(measure, value), ...flags].join(", ");
    return `${channel} at ${SESSION_TIME.format(span.from, sliceSeconds)}: ${found}`;
  }

  return (
    <div className="pr-3.5 pl-17 text-2xs text-muted tabular-nums sm:pr-16">
      {/* biome-ignore lint/a11y: a short cut for the pointer; the table below leads to each channel by keyboard */}
      <div
        className="relative cursor-pointer"
        style={{ height: rowHeight * channels.length }}
        onMouseMove={(event) => setPointed(describe(cellAt(event)))}
        onMouseLeave={() => setPointed("")}
        onClick={(event) => {
          const { channel, span } = cellAt(event);
          showInViewer({ channel, span });
        }}
      >
        <Chart label={`${label} of each channel over time`} draw={draw} />
        {channels.map(
          ({ name }, row) =>
            row % namedEvery === 0 && (
              <span
                key={name}
                className="absolute right-full -translate-y-1/2 whitespace-nowrap px-2"
                style={{ top: (row + 0.5) * rowHeight }}
              >
                {name}
              </span>
            ),
        )}
      </div>
      <div className="relative h-5 leading-5">
        {ticksIn({ from: 0, to: seconds }, MOST_TICKS, SESSION_TIME).map((tick) => (
          <span
            key={tick.label}
            className="absolute -translate-x-1/2"
            style={{ left: `${(100 * tick.seconds) / seconds}%` }}
          >
            {tick.label}
          </span>
        ))}
      </div>
      <div className="flex flex-wrap items-center justify-end gap-x-1.5">
        <span className="grow text-ink">{pointed}</span>
        {range[0]}
        <span className="h-2 w-24 rounded-sm" style={{ background: HEAT_GRADIENT }} />
        {range[1]} {unit}
      </div>
    </div>
  );
}
