import { FormatError } from "../format-error.ts";
import { type Channel, SIGNAL_TYPES, type SignalType } from "../header/header.ts";
import type { Range, Recording, Window } from "./recording.ts";

/** A window, checked against its recording. */
export interface Selection {
  readonly type: SignalType;
  readonly channels: readonly Channel[];
  readonly indexes: readonly number[];
  readonly start: number;
  readonly end: number;
}

export function select(recording: Recording, window: Window): Selection {
  const { type = "amplifier" } = window;
  if (!SIGNAL_TYPES.includes(type)) {
    throw new FormatError("bad-value", `${type} is no signal type; use one of ${SIGNAL_TYPES.join(", ")}.`);
  }
  const all = recording.channels[type];
  const indexes = window.channels?.map((wanted) => channelIndex(all, wanted, type)) ?? [...all.keys()];
  return { type, indexes, channels: indexes.map((index) => all[index]!), ...boundsOf(recording, window) };
}

export function boundsOf(recording: Recording, { start = 0, samples = Infinity }: Range) {
  const isCount = (value: number) => Number.isInteger(value) && value >= 0;
  if (!isCount(start) || !(isCount(samples) || samples === Infinity)) {
    const message = `Cannot read ${samples} samples from sample ${start}; both must be whole numbers, 0 or more.`;
    throw new FormatError("bad-value", message);
  }
  return { start: Math.min(start, recording.samples), end: Math.min(start + samples, recording.samples) };
}

function channelIndex(channels: readonly Channel[], wanted: string | number, type: SignalType): number {
  const index =
    typeof wanted === "number" ? wanted : channels.findIndex((channel) => channel.name === wanted);
  if (channels[index]) return index;
  const choice =
    channels.length === 0 ? "it has none" : `choose from ${channels[0]!.name} to ${channels.at(-1)!.name}`;
  throw new FormatError("bad-value", `This recording has no ${type} channel ${wanted}; ${choice}.`);
}
