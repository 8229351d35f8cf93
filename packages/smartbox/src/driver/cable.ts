const SIGNAL_METERS_PER_SECOND = 0.555 * 299_792_458;

/** What the FPGA, the line drivers and the chip add to a cable's round trip. */
const FIXED_DELAY_SECONDS = 19e-9;

/** A frame is 35 commands of 80 ticks. */
export const TICKS_PER_FRAME = 2800;

export const MAX_DELAY = 15;

/** The firmware treats every longer delay as this one. */
export const MAX_EFFECTIVE_DELAY = 11;

/** The sampling delay, in ticks, that a cable calls for, whether or not the board can give it. */
export function idealDelay(meters: number, sampleRateHz: number) {
  const seconds = (2 * meters) / SIGNAL_METERS_PER_SECOND + FIXED_DELAY_SECONDS;
  return Math.round(1 + TICKS_PER_FRAME * sampleRateHz * seconds);
}

export const delayForLength = (meters: number, sampleRateHz: number) =>
  Math.min(MAX_DELAY, idealDelay(meters, sampleRateHz));

export function lengthForDelay(delay: number, sampleRateHz: number) {
  const seconds = (delay - 1) / (TICKS_PER_FRAME * sampleRateHz) - FIXED_DELAY_SECONDS;
  return Math.max(0, (SIGNAL_METERS_PER_SECOND / 2) * seconds);
}
