import { type RecordedChannel, SHOWN_TYPES } from "@rigdeck/protocol";
import type { Channel, Header } from "../header/header.ts";
import { type ChannelsByType, isDigital, scaleOf } from "../header/signals.ts";
import type { Blocks } from "../writing/blocks.ts";

export type ShownChannel = Channel & { readonly type: (typeof SHOWN_TYPES)[number] };

/** Voltages other than the amplifiers' are unsigned, and windows hold signed values. */
const UNSIGNED_OFFSET = 32768;
const SAMPLES_PER_AUX_ROW = 4;

/** Those that windows and overviews hold, amplifiers first. */
export function shownChannels(channels: ChannelsByType): ShownChannel[] {
  return SHOWN_TYPES.flatMap((type) => channels[type] as ShownChannel[]);
}

export function describeChannel(header: Header, channel: ShownChannel): RecordedChannel {
  const { name, customName, type } = channel;
  const { gain, zero, unit } = scaleOf(header, type);
  const offset = type === "aux" || type === "adc" ? UNSIGNED_OFFSET - zero : 0;
  const known = (value: number) => (Number.isFinite(value) ? value : 0);
  const impedance = {
    impedanceOhms: known(channel.impedanceOhms),
    impedanceDegrees: known(channel.impedancePhaseDegrees),
  };
  return { name, customName, type, offset, gain, unit, ...impedance };
}

/** Makes room between the pair at `at` for these values. */
export function widen(pairs: Int16Array, at: number, min: number, max: number): void {
  if (min < pairs[at]!) pairs[at] = min;
  if (max > pairs[at + 1]!) pairs[at + 1] = max;
}

/** Pairs of a minimum and a maximum that no value has reached yet, from `first` on. */
export function emptyPairs(length: number, first = 0): Int16Array {
  const pairs = new Int16Array(length).fill(32767);
  for (let at = first + 1; at < length; at += 2) pairs[at] = -32768;
  return pairs;
}

/**
 * Widens the pair of each channel that is no amplifier by the samples `from` to before `to` of the blocks, whose
 * tables hold exactly `channels`. `placeOf` gives a pair's place from its channel's index.
 */
export function widenOthers(
  blocks: Blocks,
  channels: readonly ShownChannel[],
  [from, to]: readonly [number, number],
  pairs: Int16Array,
  placeOf: (channel: number) => number,
): void {
  let column = 0;
  let [low, high] = [0, 0];
  for (const [index, { type, nativeOrder }] of channels.entries()) {
    if (type === "amplifier") continue;
    column = type === channels[index - 1]?.type ? column + 1 : 0;
    const { words, stride, columns } = blocks[type]!;
    if (isDigital(type)) {
      // All lines share one word: one pass finds those that were always high, and those that ever were.
      if (column === 0) [low, high] = bitsOf(words, columns[0]! + from * stride, stride, to - from);
      widen(pairs, placeOf(index), (low >> nativeOrder) & 1, (high >> nativeOrder) & 1);
    } else {
      const step = type === "aux" ? SAMPLES_PER_AUX_ROW : 1;
      const first = Math.floor(from / step);
      const [min, max] = extremesOf(
        words,
        columns[column]! + first * stride,
        stride,
        Math.ceil(to / step) - first,
      );
      widen(pairs, placeOf(index), min - UNSIGNED_OFFSET, max - UNSIGNED_OFFSET);
    }
  }
}

function bitsOf(
  words: Uint16Array,
  start: number,
  stride: number,
  rows: number,
): [always: number, ever: number] {
  let always = 0xffff;
  let ever = 0;
  for (let row = 0, at = start; row < rows; row++, at += stride) {
    always &= words[at]!;
    ever |= words[at]!;
  }
  return [always, ever];
}

function extremesOf(
  words: Uint16Array,
  start: number,
  stride: number,
  rows: number,
): [min: number, max: number] {
  let min = 0xffff;
  let max = 0;
  for (let row = 0, at = start; row < rows; row++, at += stride) {
    const word = words[at]!;
    if (word < min) min = word;
    if (word > max) max = word;
  }
  return [min, max];
}

/** Cuts `samples` samples from `firstSample` on at the edges of bins: each part's bin, and its range within them. */
export function* cutAtBins(firstSample: number, samples: number, samplesPerBin: number) {
  for (let from = 0; from < samples; ) {
    const bin = Math.floor((firstSample + from) / samplesPerBin);
    const to = Math.min(samples, (bin + 1) * samplesPerBin - firstSample);
    yield { bin, range: [from, to] as const };
    from = to;
  }
}
