import { FRAME_SCALES, type SignalType } from "@rigdeck/protocol";

/** The steps of the SmartBox's own program. A plot spans ± its voltage scale. */
export const VOLTAGE_SCALES_MICROVOLTS = [50, 100, 200, 500, 1000, 2000, 5000] as const;
export const VOLTAGE_OPTIONS = VOLTAGE_SCALES_MICROVOLTS.map((value) => ({ value, label: `±${value} µV` }));
export const TIME_SCALES_MS = [10, 20, 50, 100, 200, 500, 1000, 2000, 5000] as const;
export const PLOTS_PER_PAGE = [1, 2, 4, 8, 16, 32] as const;

/** The step `by` places along from `value`, stopping at either end. */
export function stepAlong<Step>(steps: readonly Step[], value: Step, by: number): Step {
  return steps[clamp(steps.indexOf(value) + by, 0, steps.length - 1)]!;
}

export const clamp = (value: number, min: number, max: number) => Math.max(min, Math.min(max, value));

/** What a plot spans from its lower to its upper edge, and the length of its scale bar, in the signal's unit. */
interface Span {
  bottom: number;
  top: number;
  bar: number | null;
}

const FIXED_SPANS: Record<Exclude<SignalType, "amplifier">, Span> = {
  aux: { bottom: -0.1, top: 2.6, bar: 1 },
  supply: { bottom: 2, top: 4, bar: 1 },
  adc: { bottom: -0.2, top: 3.5, bar: 1 },
  digitalIn: { bottom: -0.35, top: 1.35, bar: null },
  digitalOut: { bottom: -0.35, top: 1.35, bar: null },
};

export function spanOf(type: SignalType, scaleMicrovolts: number): Span {
  if (type !== "amplifier") return FIXED_SPANS[type];
  return { bottom: -scaleMicrovolts, top: scaleMicrovolts, bar: scaleMicrovolts };
}

/** A frame's value in its signal's unit. */
export function toUnit(type: SignalType, value: number): number {
  return (value + FRAME_SCALES[type].offset) * FRAME_SCALES[type].gain;
}

/** With a true minus sign, which is as wide as a digit, and never `−0`. */
export function formatSigned(value: number, decimals = 0): string {
  const digits = Math.abs(value).toFixed(decimals);
  return value < 0 && Number(digits) !== 0 ? `−${digits}` : digits;
}

export function formatMs(ms: number): string {
  const [value, unit] = Math.abs(ms) >= 1000 ? [ms / 1000, "s"] : [ms, "ms"];
  return `${String(Number(value.toPrecision(4))).replace("-", "−")} ${unit}`;
}

/** What a cursor reads from one bin: its value, or its two extremes where they differ. */
export function formatReading(type: SignalType, { min, max }: { min: number; max: number }): string {
  const { unit } = FRAME_SCALES[type];
  if (unit === "") return min !== max ? "edge" : max ? "high" : "low";
  const [low, high] = [min, max].map((value) => formatSigned(toUnit(type, value), unit === "V" ? 3 : 0));
  return `${low === high ? low : `${low} to ${high}`} ${unit}`;
}

/** The smallest of 1, 2, 5, 10, 20, … that is at least `value`. */
export function roundUpNicely(value: number): number {
  const power = 10 ** Math.floor(Math.log10(value));
  return [1, 2, 5, 10].find((step) => step * power >= value * (1 - 1e-9))! * power;
}
