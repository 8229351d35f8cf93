import type { Measure } from "@rigdeck/protocol";

/** `range` spans a map's colours, on a logarithmic scale. It is fixed, so that sessions can be compared by eye. */
export const MEASURE_LOOKS: Record<
  Measure,
  { label: string; unit: string; range: readonly [number, number] }
> = {
  noiseMicrovolts: { label: "Noise", unit: "µV", range: [2, 100] },
  humMicrovolts: { label: "Hum", unit: "µV", range: [2, 200] },
  saturatedPercent: { label: "Saturation", unit: "%", range: [0.01, 100] },
  spikesPerSecond: { label: "Spikes", unit: "/s", range: [0.5, 100] },
};

export function formatMeasure(measure: Measure, value: number): string {
  const { unit } = MEASURE_LOOKS[measure];
  const digits = value > 0 && value < 0.05 ? "< 0.1" : value.toFixed(value < 100 ? 1 : 0);
  return unit === "µV" ? `${digits} ${unit}` : digits + unit;
}
