import type { Columns } from "@rigdeck/dsp";
import { BoardError } from "../board-error.ts";
import { type BoardChannel, listChannels, type SignalType, type StreamedChip } from "./channels.ts";
import { CHIPS } from "./chips.ts";
import { REPLY_FRAME, SLOT } from "./command-lists.ts";
import {
  adcColumn,
  amplifierColumn,
  FRAMES_PER_BLOCK,
  replyColumn,
  ttlInColumn,
  ttlOutColumn,
  wordsPerFrame,
} from "./frame.ts";

/** Where everything lies in a run's raw frames. Plain data, so it can be sent to another thread. */
export interface FrameLayout {
  sampleRateHz: number;
  streams: number;
  wordsPerFrame: number;
  chips: StreamedChip[];
  /** In file order. `column` is the word of a block that holds the channel's first sample. */
  channels: (BoardChannel & { column: number })[];
}

/** How many frames pass between two samples of each type of signal. */
export const FRAMES_PER_SAMPLE: Record<SignalType, number> = {
  amplifier: 1,
  aux: 4,
  supply: FRAMES_PER_BLOCK,
  adc: 1,
  digitalIn: 1,
  digitalOut: 1,
};

const countStreams = (chips: StreamedChip[]) =>
  chips.reduce((sum, { model }) => sum + CHIPS[model].streams, 0);

export function frameLayout(chips: StreamedChip[], sampleRateHz: number): FrameLayout {
  const streams = countStreams(chips);
  const channels = listChannels(chips).map((channel) => ({ ...channel, column: columnOf(channel, streams) }));
  return { sampleRateHz, streams, wordsPerFrame: wordsPerFrame(streams), chips, channels };
}

function columnOf({ type, stream, chipChannel }: BoardChannel, streams: number) {
  const sensorIn = (frame: number) =>
    frame * wordsPerFrame(streams) + replyColumn(streams, stream, SLOT.sensors);
  switch (type) {
    case "amplifier":
      return amplifierColumn(streams, stream, chipChannel);
    case "aux":
      return sensorIn(REPLY_FRAME.firstAux + chipChannel);
    case "supply":
      return sensorIn(REPLY_FRAME.supply);
    case "adc":
      return adcColumn(streams, chipChannel);
    case "digitalIn":
      return ttlInColumn(streams);
    case "digitalOut":
      return ttlOutColumn(streams);
  }
}

/**
 * One type of signal within whole blocks of raw frames, in place: the channels named, or all in file order.
 * The sixteen TTL lines share one column, a bit each. The columns hold for any `frames` of the same run.
 */
export function signalColumns(
  layout: FrameLayout,
  type: SignalType,
  frames: Uint16Array,
  nativeNames?: readonly string[],
): Columns {
  const channels = nativeNames
    ? nativeNames.map((name) => findChannel(layout, type, name))
    : layout.channels.filter((channel) => channel.type === type);
  const columns = channels.map(({ column }) => column);
  return {
    words: frames,
    stride: FRAMES_PER_SAMPLE[type] * layout.wordsPerFrame,
    columns: type === "digitalIn" || type === "digitalOut" ? columns.slice(0, 1) : columns,
  };
}

export function findChannel(layout: FrameLayout, type: SignalType, nativeName: string) {
  const found = layout.channels.find((channel) => channel.type === type && channel.nativeName === nativeName);
  if (found) return found;
  throw new BoardError(
    "bad-value",
    `The board has no ${type} channel ${nativeName}; check the name, or scan the ports again.`,
  );
}
