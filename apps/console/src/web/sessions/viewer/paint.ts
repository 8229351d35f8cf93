import type { Surface } from "../../instrument/canvas/chart.tsx";
import { clamp, VOLTAGE_SCALES_MICROVOLTS } from "../../instrument/traces/scales.ts";
import { isDigital, type Lane } from "./lanes.ts";
import { fractionIn, type Span, widthOf } from "./span.ts";
import type { Mark } from "./timeline.ts";
import type { LoadedWindow } from "./use-window.ts";

/** From this many pixels between samples, each gets a dot. */
const DOT_SPACING = 7;
/** How far a trace may reach from its middle, in half lanes. */
const REACH = 1.6;

export interface Picture {
  window: LoadedWindow;
  span: Span;
  sampleRateHz: number;
  scaleMicrovolts: number;
}

/** One channel of one part, where bin `b` begins at `left + b * step`. */
interface Trace {
  pairs: Int16Array;
  left: number;
  step: number;
  y(value: number): number;
}

function levelOf({ channel, top, height }: Lane, scaleMicrovolts: number, centre: number): Trace["y"] {
  const middle = top + height / 2;
  if (isDigital(channel)) return (value) => Math.floor(middle + (0.5 - value) * 0.6 * height) + 0.5;
  const [zero, fullScale] =
    channel.type === "amplifier" ? [centre, scaleMicrovolts / channel.gain] : [0, 40_000];
  return (value) => middle - (clamp((value - zero) / fullScale, -REACH, REACH) * height) / 2;
}

/** A bar for each bin, stretched to meet the one before, so that a steep edge stays a line. */
function paintBars({ context, width, ratio }: Surface, { pairs, left, step, y }: Trace): void {
  const snap = (x: number) => Math.round(clamp(x, 0, width) * ratio) / ratio;
  const end = Math.min(pairs.length / 2, Math.ceil((width - left) / step));
  for (let bin = Math.max(0, Math.floor(-left / step)); bin < end; bin++) {
    const [min, max] = [pairs[2 * bin]!, pairs[2 * bin + 1]!];
    if (min > max) continue;
    const [lastMin = min, lastMax = max] =
      bin > 0 && pairs[2 * bin - 2]! <= pairs[2 * bin - 1]! ? [pairs[2 * bin - 2], pairs[2 * bin - 1]] : [];
    const x = snap(left + bin * step);
    const barWidth = Math.max(1 / ratio, snap(left + (bin + 1) * step) - x);
    const [top, bottom] = [y(Math.max(max, lastMin)), y(Math.min(min, lastMax))];
    if (barWidth <= 2) context.fillRect(x, top - 0.5, barWidth, bottom - top + 1);
    else {
      context.fillRect(x, top - 0.5, 1, bottom - top + 1);
      context.fillRect(x, y(max) - 0.5, barWidth, y(min) - y(max) + 1);
    }
  }
}

function paintSamples({ context, width }: Surface, { pairs, left, step, y }: Trace): void {
  const end = Math.min(pairs.length / 2, Math.ceil((width - left) / step) + 1);
  let isJoined = false;
  context.beginPath();
  for (let sample = Math.max(0, Math.floor(-left / step)); sample < end; sample++) {
    const value = pairs[2 * sample]!;
    const isThere = value <= pairs[2 * sample + 1]!;
    const x = left + sample * step;
    if (isThere && isJoined) context.lineTo(x, y(value));
    else context.moveTo(x, y(value));
    if (isThere && step >= DOT_SPACING) context.fillRect(x - 1.5, y(value) - 1.5, 3, 3);
    isJoined = isThere;
  }
  context.stroke();
}

/**
 * Draws a window wherever it lies in the span, which it need not have been read for. An amplifier's trace is centred
 * in its lane, since an electrode's offset can be many times its signal.
 */
export function paintLanes(
  surface: Surface,
  lanes: readonly Lane[],
  picture: Picture,
  colour?: string,
): void {
  const { context, palette, width } = surface;
  const { window, span, sampleRateHz, scaleMicrovolts } = picture;
  for (const [at, lane] of lanes.entries()) {
    const column = window.wish.channels.indexOf(lane.channel.name);
    if (column < 0) continue;
    const own =
      lane.channel.type === "amplifier" ? palette[at % 2 ? "trace-1" : "trace"] : palette["trace-2"];
    context.fillStyle = context.strokeStyle = colour ?? own;
    for (const { startSeconds, samplesPerBin, bins, pairs } of window.parts) {
      const trace = {
        pairs: pairs.subarray(2 * column * bins, 2 * (column + 1) * bins),
        left: fractionIn(span, startSeconds) * width,
        step: (samplesPerBin / sampleRateHz / widthOf(span)) * width,
        y: levelOf(lane, scaleMicrovolts, window.levels[column]?.centre ?? 0),
      };
      (samplesPerBin === 1 && !isDigital(lane.channel) ? paintSamples : paintBars)(surface, trace);
    }
  }
}

/** A gap is never narrower than a line, so that even one lost sample shows in a whole night. */
export function paintMarks(
  { context, palette, width, height }: Surface,
  marks: readonly Mark[],
  span: Span,
): void {
  let lastLine = "";
  for (const { kind, from, to } of marks) {
    if (to < span.from || from > span.to) continue;
    const [left, right] = [from, to].map((edge) =>
      Math.round(clamp(fractionIn(span, edge), 0, 1) * width),
    ) as [number, number];
    if (lastLine === `${kind} ${left} ${right}`) continue;
    lastLine = `${kind} ${left} ${right}`;
    context.fillStyle = palette[kind === "marker" ? "accent" : kind === "event" ? "muted" : "warning"];
    context.globalAlpha = 0.14;
    context.fillRect(left, 0, right - left, height);
    context.globalAlpha = kind === "event" ? 0.35 : 0.8;
    if (from >= span.from) context.fillRect(Math.min(left, width - 1), 0, 1, height);
  }
  context.globalAlpha = 1;
}

/** The smallest scale at which most of a typical amplifier's trace stays in its lane. */
export function fittingScale(window: LoadedWindow, lanes: readonly Lane[]): number | undefined {
  const peaks = lanes.flatMap(({ channel }) => {
    const level = channel.type === "amplifier" && window.levels[window.wish.channels.indexOf(channel.name)];
    return level ? level.reach * channel.gain : [];
  });
  const peak = peaks.sort((a, b) => a - b)[peaks.length >> 1];
  return peak === undefined
    ? undefined
    : (VOLTAGE_SCALES_MICROVOLTS.find((scale) => scale >= peak) ?? VOLTAGE_SCALES_MICROVOLTS.at(-1));
}
