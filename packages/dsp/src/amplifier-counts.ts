import { MICROVOLTS_PER_COUNT } from "./units.ts";

/** The nearest signed count, held at the converter's ends. */
export const amplifierCounts = (microvolts: number) =>
  Math.max(-32768, Math.min(32767, Math.round(microvolts / MICROVOLTS_PER_COUNT)));
