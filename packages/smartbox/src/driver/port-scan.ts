import { lengthForDelay } from "./cable.ts";
import { CHIPS, type ChipModel } from "./chips.ts";
import { LINES, type Line, MAX_STREAMS, type Port, portOf } from "./endpoints.ts";
import { Replies } from "./replies.ts";

/** Ports are scanned at the highest rate, where the delay matters most. */
export const SCAN_RATE_HZ = 30_000;

export interface FoundChip {
  line: Line;
  model: ChipModel;
  /** Its first stream, or null if the board's eight were not enough for it. */
  stream: number | null;
  /** The delays at which it answered at 30 kS/s. */
  goodDelays: number[];
}

export interface Findings {
  chips: FoundChip[];
  /** Lines on which something answered that is no chip we know (with its id), or never readably (null). */
  strangers: { line: Line; chipId: number | null }[];
}

const MODELS = Object.keys(CHIPS) as ChipModel[];

/** Reads the scan: one block for each delay, with the eight lines on the eight streams. */
export function findChips(blocksByDelay: Uint16Array[]): Findings {
  const findings: Findings = { chips: [], strangers: [] };
  let nextStream = 0;
  LINES.forEach((line, index) => {
    const replies = blocksByDelay.map((block) => new Replies(block, MAX_STREAMS, index));
    const model = MODELS.find((model) => replies.some((reply) => reply.isFrom(model)));
    if (model) {
      const goodDelays = [...replies.keys()].filter((delay) => replies[delay]!.isFrom(model));
      const fits = nextStream + CHIPS[model].streams <= MAX_STREAMS;
      findings.chips.push({ line, model, stream: fits ? nextStream : null, goodDelays });
      if (fits) nextStream += CHIPS[model].streams;
    } else if (replies.some((reply) => reply.varied)) {
      findings.strangers.push({ line, chipId: replies.find((reply) => reply.readable)?.chipId ?? null });
    }
  });
  return findings;
}

/** Intan's choice among delays that work: the second of three or more, else the first. */
export const pickDelay = (goodDelays: number[]) => goodDelays[goodDelays.length > 2 ? 1 : 0];

/** A port's cable as the scan measured it, to about a metre. */
export function cableMeters({ chips }: Findings, port: Port) {
  const picks = chips
    .filter(({ line }) => portOf(line) === port)
    .map(({ goodDelays }) => pickDelay(goodDelays)!);
  return lengthForDelay(Math.max(0, ...picks), SCAN_RATE_HZ);
}
