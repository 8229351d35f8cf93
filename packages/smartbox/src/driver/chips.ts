/** Intan's amplifier chips, with what their read-only registers say. */
export const CHIPS = {
  RHD2132: { id: 1, amplifiers: 32, streams: 1 },
  RHD2216: { id: 2, amplifiers: 16, streams: 1 },
  RHD2164: { id: 4, amplifiers: 64, streams: 2 },
} as const;

export type ChipModel = keyof typeof CHIPS;

/** Register 59 of an RHD2164, on its first and its second half. */
export const HALF_MARKERS = [53, 58] as const;
