import { BoardError } from "../board-error.ts";
import type { BoardChannel } from "./channels.ts";
import { type BoardWarning, requireRange, requireWhole } from "./checks.ts";
import { DAC_COUNT, PORTS, type Port } from "./endpoints.ts";
import { type FrameLayout, findChannel } from "./layout.ts";

export interface DacOutput {
  /** The native name of the amplifier channel to put out, or null for 0 V. */
  channel: string | null;
  /** Raises the TTL output of the DAC's number at or above a level from 0 up, at or below a negative one. */
  thresholdMicrovolts: number | null;
}

/** Everything that the board puts out. DACs, comparators and following act only during a run. */
export interface Outputs {
  /** Up to eight. The first two are also left and right audio. */
  dacs: readonly DacOutput[];
  /** 0 to 7, for a gain of 515 · 2ⁿ from the electrode to every DAC. */
  dacGainExponent: number;
  /** 0 to 127 steps of 3.12 µV cut out around zero, on the two audio DACs. */
  noiseSlicerSteps: number;
  /** A high-pass before all DACs and comparators, or null. */
  dacHighpassHz: number | null;
  /** The TTL outputs set by hand, line 0 in bit 0. They hold with or without a run. */
  ttlOut: number;
  fastSettle: "off" | "on" | { followTtl: number };
  /** The digital output pin of each port's chips. */
  headstageOutputs: Partial<Record<Port, "off" | { followTtl: number }>>;
}

export const OUTPUTS_OFF: Readonly<Outputs> = {
  dacs: [],
  dacGainExponent: 0,
  noiseSlicerSteps: 0,
  dacHighpassHz: null,
  ttlOut: 0,
  fastSettle: "off",
  headstageOutputs: {},
};

/** Intan's program shows ports A to D on TTL outputs 11 to 14, and a run on 15. */
export const FIRST_LAMP_LINE = 11;

const MAX_THRESHOLD_MICROVOLTS = 6389;

export const hasComparators = ({ dacs }: Outputs) => dacs.some((dac) => dac.thresholdMicrovolts !== null);

export const followedLine = (setting: Outputs["fastSettle"] | undefined) =>
  typeof setting === "object" ? setting.followTtl : null;

/** Turns off whatever is not named, and refuses with `bad-value` what the board cannot do. */
export function checkOutputs(request: Partial<Outputs>, layout: FrameLayout, lamps: boolean): Outputs {
  const outputs: Outputs = structuredClone({
    dacs: (request.dacs ?? []).map((dac) => ({
      channel: dac.channel ?? null,
      thresholdMicrovolts: dac.thresholdMicrovolts ?? null,
    })),
    dacGainExponent: request.dacGainExponent ?? 0,
    noiseSlicerSteps: request.noiseSlicerSteps ?? 0,
    dacHighpassHz: request.dacHighpassHz ?? null,
    ttlOut: request.ttlOut ?? 0,
    fastSettle: request.fastSettle ?? "off",
    headstageOutputs: request.headstageOutputs ?? {},
  });
  checkDacs(outputs, layout);
  requireWhole("The TTL output word", outputs.ttlOut, 0xffff);
  requireWhole("The TTL input for fast settle", followedLine(outputs.fastSettle) ?? 0, 15);
  for (const port of PORTS) {
    requireWhole(
      `The TTL input for port ${port}'s output`,
      followedLine(outputs.headstageOutputs[port]) ?? 0,
      15,
    );
  }
  if (hasComparators(outputs) && outputs.ttlOut & 0xff) {
    throw new BoardError(
      "bad-value",
      "TTL outputs 0 to 7 cannot be set by hand while a comparator is on, since the board gives all eight to the comparators; use lines 8 to 15.",
    );
  }
  if (lamps && outputs.ttlOut >> FIRST_LAMP_LINE) {
    throw new BoardError(
      "bad-value",
      "TTL outputs 11 to 15 drive the lamps; use another line or turn the lamps off.",
    );
  }
  return outputs;
}

function checkDacs({ dacs, dacGainExponent, noiseSlicerSteps, dacHighpassHz }: Outputs, layout: FrameLayout) {
  requireWhole("The number of DACs", dacs.length, DAC_COUNT);
  requireWhole("The DAC gain step", dacGainExponent, 7);
  requireWhole("The noise slicer's step", noiseSlicerSteps, 127);
  if (dacHighpassHz !== null) requireRange("The DAC high-pass", dacHighpassHz, 0.01, 10_000, "Hz");
  dacs.forEach(({ channel, thresholdMicrovolts }, line) => {
    if (channel !== null) findChannel(layout, "amplifier", channel);
    if (thresholdMicrovolts === null) return;
    const name = `The comparator on TTL output ${line}`;
    if (channel === null)
      throw new BoardError("bad-value", `${name} has nothing to watch; give its DAC a channel.`);
    requireRange(name, thresholdMicrovolts, -MAX_THRESHOLD_MICROVOLTS, MAX_THRESHOLD_MICROVOLTS, "µV");
  });
}

/** The firmware cannot turn off one comparator alone; the nearest it comes is a threshold at the very top. */
export function outputWarnings(outputs: Outputs): BoardWarning[] {
  if (!hasComparators(outputs)) return [];
  return [...outputs.dacs.entries()]
    .filter(([, dac]) => dac.channel !== null && dac.thresholdMicrovolts === null)
    .map(([line, { channel }]) => ({
      code: "listening-beside-comparators",
      message: `While another comparator is on, TTL output ${line} goes high if ${channel} saturates at +6.39 mV; connect nothing to that line.`,
    }));
}

/** Turns off the DACs and comparators whose channels are not among those that are left. */
export function withoutLostChannels(outputs: Outputs, left: BoardChannel[]): Outputs {
  const present = ({ channel }: DacOutput) => left.some(({ nativeName }) => nativeName === channel);
  return {
    ...outputs,
    dacs: outputs.dacs.map((dac) => (present(dac) ? dac : { channel: null, thresholdMicrovolts: null })),
  };
}
