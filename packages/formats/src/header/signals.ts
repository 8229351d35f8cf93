import { plainChannel } from "./build-header.ts";
import { type Channel, type Header, SIGNAL_TYPES, type SignalType } from "./header.ts";

/** Channels by signal type, each list in file order. */
export type ChannelsByType = Readonly<Record<SignalType, readonly Channel[]>>;

/** Makes a record with a value for each signal type. */
export function bySignalType<T>(valueFor: (type: SignalType) => T): Record<SignalType, T> {
  return Object.fromEntries(SIGNAL_TYPES.map((type) => [type, valueFor(type)])) as Record<SignalType, T>;
}

/** The channels that have samples, in file order. Temperature sensors are named `TEMP1`, `TEMP2` and so on. */
export function enabledChannels(header: Header): ChannelsByType {
  const sensors = Array.from({ length: header.temperatureSensors }, (_, sensor) =>
    plainChannel(`TEMP${sensor + 1}`, "temperature", sensor),
  );
  const all = header.groups.flatMap((group) => group.channels).concat(sensors);
  return bySignalType((type) => all.filter((channel) => channel.enabled && channel.type === type));
}

/** The same header with only `channels` enabled. */
export function withChannels(header: Header, channels: ChannelsByType): Header {
  const names = bySignalType((type) => new Set(channels[type].map((channel) => channel.name)));
  const keeps = ({ type, name, enabled }: Channel) => enabled && type !== "dac" && names[type].has(name);
  return {
    ...header,
    temperatureSensors: channels.temperature.length,
    groups: header.groups.map((group) => ({
      ...group,
      channels: group.channels.map((channel) => ({ ...channel, enabled: keeps(channel) })),
    })),
  };
}

/** All of a digital type's lines share one 16-bit word a sample. */
export function isDigital(type: SignalType): type is "digitalIn" | "digitalOut" {
  return type === "digitalIn" || type === "digitalOut";
}

export function samplesPerBlock(header: Header): number {
  return header.version.major === 1 && !header.stimulation ? 60 : 128;
}

/** How many amplifier samples pass for each value of a signal. */
export function samplesPerRow(header: Header, type: SignalType): number {
  if (type === "supply" || type === "temperature") return samplesPerBlock(header);
  return type === "aux" ? 4 : 1;
}

/** A physical value is `gain * (raw - zero)`, in `unit`. */
export interface Scale {
  readonly gain: number;
  readonly zero: number;
  readonly unit: "µV" | "V" | "°C" | "";
}

const DIGITAL_SCALE: Scale = { gain: 1, zero: 0, unit: "" };
const CONTROLLER_ADC_SCALE: Scale = { gain: 312.5e-6, zero: 32768, unit: "V" };
const SCALES: Record<SignalType, Scale> = {
  amplifier: { gain: 0.195, zero: 0, unit: "µV" },
  aux: { gain: 37.4e-6, zero: 0, unit: "V" },
  supply: { gain: 74.8e-6, zero: 0, unit: "V" },
  temperature: { gain: 0.01, zero: 0, unit: "°C" },
  adc: { gain: 50.354e-6, zero: 0, unit: "V" },
  digitalIn: DIGITAL_SCALE,
  digitalOut: DIGITAL_SCALE,
};

/** The scale of the raw values that a `Recording` gives. As in Intan's readers, an unknown board mode counts as 0. */
export function scaleOf(header: Header, type: SignalType): Scale {
  if (type !== "adc") return SCALES[type];
  if (header.stimulation || header.boardMode === 13) return CONTROLLER_ADC_SCALE;
  return header.boardMode === 1 ? { gain: 152.59e-6, zero: 32768, unit: "V" } : SCALES.adc;
}
