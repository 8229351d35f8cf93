/** The amplifier code that stands for 0 µV. */
export const AMPLIFIER_ZERO = 32768;

export const MICROVOLTS_PER_COUNT = 0.195;
