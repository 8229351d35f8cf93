import type { Box } from "../traces/layout.ts";
import { roundUpNicely } from "../traces/scales.ts";
import type { Surface } from "./chart.tsx";

/** Around the data of every chart, in CSS pixels. */
export const CHART_MARGINS = { left: 38, right: 12, top: 20, bottom: 20 };

interface Axis {
  from: number;
  to: number;
  /** Written after the last number along the bottom, or above the numbers at the side. */
  unit: string;
  /** Where a step of the axis's own choosing will not do. */
  step?: number;
  format?(value: number): string;
}

interface Axes {
  box: Box;
  x(value: number): number;
  y(value: number): number;
}

function ticks({ from, to, step: given }: Axis, room: number): number[] {
  const step = given ?? roundUpNicely((to - from) / Math.max(1, room));
  const first = Math.ceil(from / step - 1e-9);
  const count = Math.floor(to / step + 1e-9) - first + 1;
  return Array.from({ length: count }, (_, index) => Number(((first + index) * step).toPrecision(6)));
}

const tickText = (axis: Axis, value: number) => (axis.format?.(value) ?? String(value)).replace("-", "−");

/** Draws the grid and the numbers. The data may leave `reserved` pixels free above the bottom numbers. */
export function drawAxes(surface: Surface, across: Axis, up: Axis, reserved = 0): Axes {
  const { context, palette, ratio } = surface;
  const { left, right, top, bottom } = CHART_MARGINS;
  const box = {
    left,
    top,
    width: surface.width - left - right,
    height: surface.height - top - bottom - reserved,
  };
  const x = (value: number) => left + ((value - across.from) / (across.to - across.from)) * box.width;
  const y = (value: number) => top + ((up.to - value) / (up.to - up.from)) * box.height;
  const snap = (at: number) => Math.round(at * ratio) / ratio;
  const hair = Math.max(1, Math.floor(ratio)) / ratio;

  context.textBaseline = "middle";
  context.textAlign = "right";
  for (const value of ticks(up, box.height / 24)) {
    context.fillStyle = value === 0 && !up.format ? palette["line-strong"] : palette.grid;
    context.fillRect(left, snap(y(value)), box.width, hair);
    context.fillStyle = palette.muted;
    context.fillText(tickText(up, value), left - 6, y(value));
  }
  context.textAlign = "left";
  context.fillText(up.unit, left, top - 9);

  const along = ticks(across, box.width / 52);
  for (const value of along) {
    context.fillStyle = value === 0 ? palette["line-strong"] : palette.grid;
    context.fillRect(snap(x(value)), top, hair, box.height);
    const text = tickText(across, value) + (value === along.at(-1) ? ` ${across.unit}` : "");
    const width = context.measureText(text).width;
    context.fillStyle = palette.muted;
    context.fillText(text, Math.min(x(value) - width / 2, surface.width - width - 4), surface.height - 9);
  }
  return { box, x, y };
}

/** Keeps what is drawn next inside the axes. */
export function clipTo({ context }: Surface, { left, top, width, height }: Box): void {
  context.beginPath();
  context.rect(left, top, width, height);
  context.clip();
}
