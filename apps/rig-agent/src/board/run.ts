import type { Columns } from "@rigdeck/dsp";
import type { RigChannel, RigHealth, SignalType } from "@rigdeck/protocol";
import {
  type FrameLayout,
  SUPPLY_VOLTS_PER_COUNT,
  signalColumns,
  TemperatureAverager,
} from "@rigdeck/smartbox";
import { BLOCK_SAMPLES, type RingMemory } from "../ring/ring.ts";

/** The board sampling on one clock, and where its frames are. Plain data that every thread gets. */
export interface Run {
  /** Rises with each run of this agent. */
  number: number;
  firstSample: number;
  startedAtUtcMs: number;
  sampleRateHz: number;
  channels: RigChannel[];
  layout: FrameLayout;
  ring: RingMemory;
}

/** All channels of each type, in file order and in place. The digital lines share one column. */
export function signalsOf({ layout }: Run, frames: Uint16Array): Record<SignalType, Columns> {
  return {
    amplifier: signalColumns(layout, "amplifier", frames),
    aux: signalColumns(layout, "aux", frames),
    supply: signalColumns(layout, "supply", frames),
    adc: signalColumns(layout, "adc", frames),
    digitalIn: signalColumns(layout, "digitalIn", frames),
    digitalOut: signalColumns(layout, "digitalOut", frames),
  };
}

/** Which of its type's columns holds a channel. */
export function columnOf(run: Run, { name, type }: Pick<RigChannel, "name" | "type">): number {
  if (type === "digitalIn" || type === "digitalOut") return 0;
  return run.channels
    .filter((channel) => channel.type === type)
    .findIndex((channel) => channel.name === name);
}

/** Each chip's supply and temperature in the last block of these frames. */
export function chipReadings(run: Run, frames: Uint16Array): RigHealth["chips"] {
  const block = frames.subarray(-BLOCK_SAMPLES * run.layout.wordsPerFrame);
  const celsius = new TemperatureAverager(run.layout).push(block);
  return run.layout.channels
    .filter(({ type }) => type === "supply")
    .map(({ nativeName, column }, chip) => ({
      supply: nativeName,
      volts: Number((block[column]! * SUPPLY_VOLTS_PER_COUNT).toFixed(3)),
      celsius: Number(celsius[chip]!.toFixed(1)),
    }));
}
