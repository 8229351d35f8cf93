import type { Columns } from "@rigdeck/dsp";
import type { SignalType } from "../header/header.ts";

/**
 * Whole blocks with consecutive timestamps, as the board gives them. Each signal that the header enables is a
 * table of its enabled channels in file order:
 *
 * - `amplifier` (offset binary) and `adc` have a row for each sample;
 * - `aux` has a row for every 4 samples;
 * - `supply` and `temperature` (hundredths of °C) have a row for each block;
 * - `digitalIn` and `digitalOut` have one column, the word of all 16 lines.
 */
export interface Blocks extends Readonly<Partial<Record<SignalType, Columns>>> {
  /** Unwrapped: it may pass 2^31 and 2^32, and is stored modulo 2^32. */
  readonly firstTimestamp: number;
  readonly samples: number;
}
