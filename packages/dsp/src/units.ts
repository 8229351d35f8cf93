/** The amplifier code that stands for 0 µV. */
export const AMPLIFIER_ZERO = 32768;

export const MICROVOLTS_PER_COUNT = 0.195;

/** The end of the amplifiers' input range, either side of zero. The converter reaches a little further. */
export const SATURATION_MICROVOLTS = 5000;
