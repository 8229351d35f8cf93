import type { Header, SignalType } from "./header.ts";
import { bySignalType, enabledChannels, isDigital, samplesPerBlock, samplesPerRow } from "./signals.ts";

/** Where a signal lies in a block: `rows` values of each channel in turn, from the word offsets `columns`. */
interface BlockPart {
  readonly rows: number;
  readonly columns: readonly number[];
}

/** A block of the traditional layout, which opens with a 32-bit timestamp for each sample. */
export interface BlockShape {
  readonly samples: number;
  readonly words: number;
  readonly parts: Readonly<Record<SignalType, BlockPart>>;
}

export function blockShape(header: Header): BlockShape {
  const channels = enabledChannels(header);
  const samples = samplesPerBlock(header);
  let words = 2 * samples;
  const parts = bySignalType((type) => {
    const rows = samples / samplesPerRow(header, type);
    const length = isDigital(type) ? Math.min(1, channels[type].length) : channels[type].length;
    const columns = Array.from({ length }, (_, column) => words + column * rows);
    words += (length + stimulatorColumnsAfter(header, type, length)) * rows;
    return { rows, columns };
  });
  return { samples, words, parts };
}

/** An `.rhs` block also holds DC and stimulation values after the amplifiers, and DAC values after the ADCs. */
function stimulatorColumnsAfter({ stimulation, groups }: Header, type: SignalType, columns: number): number {
  if (!stimulation) return 0;
  if (type === "amplifier") return stimulation.dcAmplifierSaved ? 2 * columns : columns;
  if (type !== "adc") return 0;
  return groups.flatMap((group) => group.channels).filter(({ type, enabled }) => enabled && type === "dac")
    .length;
}
