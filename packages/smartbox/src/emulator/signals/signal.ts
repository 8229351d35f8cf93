import { AMPLIFIER_ZERO, type Columns } from "@rigdeck/dsp";

/** What the electrodes pick up. */
export interface Signal {
  /** Its codes stand for no voltage, so they give way to an impedance test instead of adding to it. */
  readonly isTestPattern?: boolean;
  /** Writes `count` rows of amplifier codes, for all channels in file order, from a run's `firstSample`. */
  fill(target: Columns, firstSample: number, count: number, sampleRateHz: number): void;
}

/** The amplifier code for a level in counts, which stops at the rails. */
export const toCode = (counts: number) => Math.max(0, Math.min(0xffff, Math.round(counts) + AMPLIFIER_ZERO));
