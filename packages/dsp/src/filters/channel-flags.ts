import { median } from "../median.ts";
import { SATURATION_MICROVOLTS } from "../units.ts";
import type { ChannelStats } from "./channel-monitor.ts";

export interface ChannelFlag {
  readonly kind: "dead" | "saturated" | "noisy" | "humming";
  /** One sentence with the figures that raised the flag. */
  readonly reason: string;
}

const SATURATED_FRACTION = 0.01;
/** The amplifier's own noise is about 2.4 µV, so a working channel never shows this little. */
const FLAT_MICROVOLTS = 0.5;
/** How many times quieter, or louder, than its peers a channel must be. */
const QUIET_RATIO = 4;
const LOUD_RATIO = 3;
/** Below this, noise and hum hide no spike, however quiet the other channels are. */
const HARMLESS_MICROVOLTS = 15;
/** Noise that is too much even when every channel has it. */
const DROWNING_MICROVOLTS = 150;
/** Fewer working channels than this have no typical value. */
const FEWEST_PEERS = 3;

const microvolts = (value: number) => `${value.toFixed(value < 10 ? 1 : 0)} µV`;
const isSaturated = (stats: ChannelStats) => stats.saturatedSamples > SATURATED_FRACTION * stats.samples;
const isFlat = (stats: ChannelStats) =>
  stats.spikeRmsMicrovolts < FLAT_MICROVOLTS &&
  stats.maxMicrovolts - stats.minMicrovolts < HARMLESS_MICROVOLTS;

/**
 * The flags of each channel; none for a healthy one. Channels are compared with the median of those that are
 * neither flat nor saturated, so that broken ones do not hide each other. Pass channels that should look
 * alike, such as one headstage's. Needs no WebAssembly.
 */
export function flagChannels(channels: readonly ChannelStats[]): ChannelFlag[][] {
  const peers = channels.filter((stats) => !isSaturated(stats) && !isFlat(stats));
  const typicalOf = (pick: (stats: ChannelStats) => number) =>
    peers.length < FEWEST_PEERS ? undefined : median(peers.map(pick));
  const typical = {
    wideband: typicalOf((stats) => stats.widebandRmsMicrovolts),
    noise: typicalOf((stats) => stats.spikeRmsMicrovolts),
    hum: typicalOf((stats) => stats.humRmsMicrovolts),
  };
  return channels.map((stats) => {
    if (stats.samples === 0) return [];
    const broken = saturated(stats) ?? dead(stats, typical.wideband);
    if (broken) return [broken];
    return [noisy(stats, typical.noise), humming(stats, typical.hum)].filter((flag) => flag !== undefined);
  });
}

function saturated(stats: ChannelStats): ChannelFlag | undefined {
  if (!isSaturated(stats)) return undefined;
  const percent = Math.round((100 * stats.saturatedSamples) / stats.samples);
  const reason = `${percent}% of its samples are beyond the amplifier's range of ±${SATURATION_MICROVOLTS} µV.`;
  return { kind: "saturated", reason };
}

function dead(stats: ChannelStats, typical: number | undefined): ChannelFlag | undefined {
  if (isFlat(stats)) return { kind: "dead", reason: "It is flat, without even the amplifier's own noise." };
  const signal = stats.widebandRmsMicrovolts;
  if (typical === undefined || signal >= HARMLESS_MICROVOLTS || signal * QUIET_RATIO >= typical)
    return undefined;
  const reason = `Its signal is ${microvolts(signal)} RMS, against ${microvolts(typical)} on a typical channel.`;
  return { kind: "dead", reason };
}

function noisy(
  { spikeRmsMicrovolts: noise }: ChannelStats,
  typical: number | undefined,
): ChannelFlag | undefined {
  const found = `Its spike band holds ${microvolts(noise)} RMS`;
  if (standsOut(noise, typical)) {
    return { kind: "noisy", reason: `${found}, against ${microvolts(typical)} on a typical channel.` };
  }
  return noise > DROWNING_MICROVOLTS
    ? { kind: "noisy", reason: `${found}, enough to hide spikes.` }
    : undefined;
}

function humming(stats: ChannelStats, typical: number | undefined): ChannelFlag | undefined {
  const hum = stats.humRmsMicrovolts;
  const found = `It carries ${microvolts(hum)} RMS of mains hum`;
  if (hum > HARMLESS_MICROVOLTS && hum > stats.widebandRmsMicrovolts) {
    return { kind: "humming", reason: `${found}, more than all the rest of its signal.` };
  }
  // Broad noise passes through the notch's band too: that is not hum.
  if (standsOut(hum, typical) && hum * LOUD_RATIO > stats.lfpRmsMicrovolts) {
    return { kind: "humming", reason: `${found}, against ${microvolts(typical)} on a typical channel.` };
  }
  return undefined;
}

function standsOut(value: number, typical: number | undefined): typical is number {
  return typical !== undefined && value > HARMLESS_MICROVOLTS && value > LOUD_RATIO * typical;
}
