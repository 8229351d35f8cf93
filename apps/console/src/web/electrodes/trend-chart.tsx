import type { MouseEvent } from "react";
import { Chart, type Surface } from "../instrument/canvas/chart.tsx";
import { labOffsetMs } from "../ui/moment.ts";
import { type Kind, middleValue, type Point } from "./trends.ts";

const MARGINS = { left: 58, right: 18, top: 10, bottom: 22 };
const DAY_MS = 86_400_000;
const DAY_STEPS = [1, 2, 7, 14, 28, 91, 182, 364, 728, 1820];
const TICK_SPACING = 84;
/** Keeps a flat channel's zero on a logarithmic axis. */
const LEAST_VALUE = 0.1;

const dayOf = new Intl.DateTimeFormat("en-GB", {
  timeZone: "UTC",
  day: "numeric",
  month: "short",
  year: "2-digit",
});

interface TrendChartProps {
  kind: Kind;
  points: readonly Point[];
  /** The first and the last moment of all charts, so that they line up. */
  period: readonly [number, number];
  worrying: readonly boolean[];
  selected: number | undefined;
  onSelect(electrode: number): void;
}

function scalesFor({ points, period }: TrendChartProps, width: number, height: number) {
  const logs = points.flatMap(({ values }) =>
    values.flatMap((value) => (value === null ? [] : Math.log10(Math.max(LEAST_VALUE, value)))),
  );
  const [low, high] = [
    logs.reduce((a, b) => Math.min(a, b)) - 0.2,
    logs.reduce((a, b) => Math.max(a, b)) + 0.2,
  ];
  const slackMs = Math.max(DAY_MS, (period[1] - period[0]) / 40);
  const [from, to] = [period[0] - slackMs, period[1] + slackMs];
  const { left, right, top, bottom } = MARGINS;
  return {
    ...{ low, high, from, to },
    x: (utcMs: number) => left + ((utcMs - from) / (to - from)) * (width - left - right),
    y: (value: number) =>
      top + ((high - Math.log10(Math.max(LEAST_VALUE, value))) / (high - low)) * (height - top - bottom),
  };
}

type Scales = ReturnType<typeof scalesFor>;

function drawGrid(
  { context, palette, width, height }: Surface,
  { low, high, from, to, x, y }: Scales,
  kind: Kind,
): void {
  const { left, right, top, bottom } = MARGINS;
  const mark = (text: string, at: [number, number], line: [number, number, number, number]) => {
    context.fillStyle = palette.grid;
    context.fillRect(...line);
    context.fillStyle = palette.muted;
    context.fillText(text, ...at);
  };
  context.textBaseline = "middle";
  context.textAlign = "right";
  for (let power = Math.floor(low); power <= high; power++) {
    for (const value of (high - low > 3 ? [1] : [1, 2, 5]).map((step) => step * 10 ** power)) {
      if (value >= 10 ** low && value <= 10 ** high)
        mark(kind.format(value), [left - 6, y(value)], [left, Math.round(y(value)), width - left - right, 1]);
    }
  }
  context.textAlign = "center";
  const days = DAY_STEPS.find((step) => x(from + step * DAY_MS) - left >= TICK_SPACING) ?? DAY_STEPS.at(-1)!;
  const offsetMs = labOffsetMs(from);
  for (
    let dayMs = Math.ceil((from + offsetMs) / DAY_MS) * DAY_MS;
    dayMs < to + offsetMs;
    dayMs += days * DAY_MS
  ) {
    const at = x(dayMs - offsetMs);
    mark(
      dayOf.format(dayMs),
      [Math.min(at, width - 28), height - 9],
      [Math.round(at), top, 1, height - top - bottom],
    );
  }
}

/** A line for each electrode over the weeks, on a logarithmic axis. A click selects the nearest. */
export function TrendChart(props: TrendChartProps) {
  const { kind, points, worrying, selected, onSelect } = props;

  function draw(surface: Surface) {
    const { context, palette } = surface;
    const scales = scalesFor(props, surface.width, surface.height);
    drawGrid(surface, scales, kind);
    function line(colour: string, lineWidth: number, valueIn: (point: Point) => number | null | undefined) {
      Object.assign(context, { strokeStyle: colour, fillStyle: colour, lineWidth, lineJoin: "round" });
      context.beginPath();
      for (const point of points) {
        const value = valueIn(point);
        if (value === null || value === undefined) continue;
        const [x, y] = [scales.x(point.utcMs), scales.y(value)];
        context.lineTo(x, y);
        context.fillRect(x - lineWidth - 0.5, y - lineWidth - 0.5, 2 * lineWidth + 1, 2 * lineWidth + 1);
      }
      context.stroke();
    }
    for (const [at, worries] of worrying.entries())
      if (!worries) line(palette["trace-muted"], 0.75, ({ values }) => values[at]);
    for (const [at, worries] of worrying.entries())
      if (worries) line(palette.warning, 1.25, ({ values }) => values[at]);
    line(palette.ink, 2, ({ values }) => middleValue(values.filter((value) => value !== null)));
    if (selected !== undefined) line(palette.accent, 2.5, ({ values }) => values[selected]);
  }

  function pick({ clientX, clientY, currentTarget }: MouseEvent) {
    const { left, top, width, height } = currentTarget.getBoundingClientRect();
    const { x, y } = scalesFor(props, width, height);
    const dots = points.flatMap(({ utcMs, values }) =>
      values.flatMap((value, electrode) =>
        value === null
          ? []
          : { electrode, away: Math.hypot(left + x(utcMs) - clientX, top + y(value) - clientY) },
      ),
    );
    onSelect(dots.reduce((a, b) => (b.away < a.away ? b : a)).electrode);
  }

  return (
    // biome-ignore lint/a11y: a short cut for the pointer; the table selects an electrode by keyboard
    <div className="relative h-64 cursor-pointer" onClick={pick}>
      <Chart label={`${kind.label} of each electrode over time`} draw={draw} />
    </div>
  );
}
