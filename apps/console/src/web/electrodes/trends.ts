import { formatOhms } from "@rigdeck/protocol";

/** One test or session: a value for each electrode, null where it has none. */
export interface Point {
  utcMs: number;
  values: (number | null)[];
}

export interface Trend {
  /** The median of the first few values, so that one bad day does not set it. */
  baseline: number;
  latest: number;
  /** Why the latest value is a worry. */
  concern: string | undefined;
}

const BASELINE_POINTS = 3;

export interface Kind {
  label: string;
  format(value: number): string;
  concern(ratio: number): string | undefined;
}

const times = (ratio: number) => ratio.toFixed(ratio < 9.95 ? 1 : 0);

export const IMPEDANCE: Kind = {
  label: "Impedance",
  format: formatOhms,
  concern(ratio) {
    if (ratio >= 3) return `Impedance is ${times(ratio)} times what it was: a broken wire or scar tissue?`;
    return ratio <= 1 / 3
      ? `Impedance is down to 1/${times(1 / ratio)}: a short or failing insulation?`
      : undefined;
  },
};

export const NOISE: Kind = {
  label: "Noise",
  format: (microvolts) => `${Number(microvolts.toPrecision(3))} µV`,
  concern(ratio) {
    if (ratio >= 2) return `Noise is ${times(ratio)} times what it was.`;
    return ratio <= 1 / 4 ? "It has gone nearly silent." : undefined;
  },
};

/** The lower of two middle values, and undefined for none. */
export const middleValue = (values: readonly number[]) =>
  values.toSorted((a, b) => a - b)[(values.length - 1) >> 1];

/** How an electrode's newest value stands to its first ones; undefined if it has none. */
export function trendOf(points: readonly Point[], electrode: number, kind: Kind): Trend | undefined {
  const values = points.flatMap((point) => point.values[electrode] ?? []);
  const latest = values.at(-1);
  if (latest === undefined) return undefined;
  const baseline = middleValue(values.slice(0, -1).slice(0, BASELINE_POINTS)) ?? latest;
  return { baseline, latest, concern: baseline > 0 ? kind.concern(latest / baseline) : undefined };
}

/** Tests can be compared only at one frequency. A board rounds the one asked for, by a few percent. */
export const nominalHz = (frequencyHz: number) => Number(frequencyHz.toPrecision(frequencyHz < 100 ? 2 : 1));
