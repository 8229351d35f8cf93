import { FormatError } from "../format-error.ts";
import type { Channel, Header, SignalGroup } from "./header.ts";

const PORTS = ["A", "B", "C", "D"] as const;
const CHANNELS_IN_STREAM = 32;
const AUX_INPUTS_IN_CHIP = 3;
const BOARD_GROUPS = [
  { name: "Board ADC Inputs", prefix: "ADC", type: "adc", length: 8 },
  { name: "Board Digital Inputs", prefix: "DIN", type: "digitalIn", length: 16 },
  { name: "Board Digital Outputs", prefix: "DOUT", type: "digitalOut", length: 16 },
] as const;

/** An amplifier chip of 16, 32 or 64 channels. Two chips on one port are given in their order there. */
export interface Chip {
  readonly port: (typeof PORTS)[number];
  readonly amplifiers: number;
}

export type ChannelChanges = Partial<
  Pick<
    Channel,
    "enabled" | "customName" | "customOrder" | "spikeTrigger" | "impedanceOhms" | "impedancePhaseDegrees"
  >
>;

export interface HeaderSettings extends Pick<Header, "sampleRateHz" | "dspEnabled" | "actual" | "desired"> {
  readonly chips: readonly Chip[];
  /**
   * Changes by native name (`A-000`, `A-AUX1`, `A-VDD1`, `ADC-00`, `DIN-00`, `DOUT-00`). Without one, a chip's
   * channels are enabled and the board's are not. Names of absent channels are ignored.
   */
  readonly channels?: Readonly<Record<string, ChannelChanges>>;
  readonly notchHz?: Header["notchHz"];
  /** Up to three. */
  readonly notes?: readonly string[];
  /** One sensor for each chip. Off by default, because Neo cannot open such a file. */
  readonly saveTemperature?: boolean;
  readonly boardMode?: number;
}

/** A version 1.5 header with the seven groups, names and numbering of Intan's USB interface program. */
export function buildHeader(settings: HeaderSettings): Header {
  const { sampleRateHz, dspEnabled, actual, desired, chips, notes = [] } = settings;
  if (notes.length > 3) throw new FormatError("bad-value", "An Intan header holds three notes; give fewer.");
  return {
    version: { major: 1, minor: 5 },
    sampleRateHz: Math.fround(sampleRateHz),
    dspEnabled,
    actual,
    desired,
    notchHz: settings.notchHz ?? 0,
    notes: [notes[0] ?? "", notes[1] ?? "", notes[2] ?? ""],
    temperatureSensors: settings.saveTemperature ? chips.length : 0,
    boardMode: settings.boardMode ?? 0,
    referenceChannel: "",
    groups: buildSignalGroups(chips, settings.channels),
  };
}

/** The seven groups alone, as an `.isf` settings file also holds them. */
export function buildSignalGroups(
  chips: readonly Chip[],
  changes: HeaderSettings["channels"] = {},
): SignalGroup[] {
  return [...portGroups(chips), ...boardGroups()].map((group) => ({
    ...group,
    channels: group.channels.map((channel) => changed(channel, changes[channel.name] ?? {})),
  }));
}

/** A channel as Intan's program first makes it. */
export function plainChannel(name: string, type: Channel["type"], order: number): Channel {
  return {
    name,
    customName: name,
    nativeOrder: order,
    customOrder: order,
    type,
    enabled: true,
    chipChannel: order,
    boardStream: 0,
    spikeTrigger: { source: "voltage", thresholdMicrovolts: 0, digitalInput: 0, edge: "rising" },
    impedanceOhms: 0,
    impedancePhaseDegrees: 0,
  };
}

function changed(channel: Channel, changes: ChannelChanges): Channel {
  const given = Object.entries(changes).filter(([, value]) => value !== undefined);
  return { ...channel, ...Object.fromEntries(given) };
}

function portGroups(chips: readonly Chip[]): SignalGroup[] {
  let nextStream = 0;
  return PORTS.map((port) => {
    const onPort = chips
      .filter((chip) => chip.port === port)
      .map(({ amplifiers }) => {
        const firstStream = nextStream;
        nextStream += Math.ceil(amplifiers / CHANNELS_IN_STREAM);
        return { amplifiers, firstStream };
      });
    const channels = portChannels(port, onPort);
    return { name: `Port ${port}`, prefix: port, enabled: channels.length > 0, channels };
  });
}

function portChannels(
  port: string,
  chips: readonly { amplifiers: number; firstStream: number }[],
): Channel[] {
  const channels: Channel[] = [];
  const add = (label: string, type: Channel["type"], chipChannel: number, boardStream: number) =>
    channels.push({ ...plainChannel(`${port}-${label}`, type, channels.length), chipChannel, boardStream });
  for (const { amplifiers, firstStream } of chips) {
    for (let input = 0; input < amplifiers; input++) {
      const stream = firstStream + Math.floor(input / CHANNELS_IN_STREAM);
      add(String(channels.length).padStart(3, "0"), "amplifier", input % CHANNELS_IN_STREAM, stream);
    }
  }
  for (const [chip, { firstStream }] of chips.entries()) {
    for (let input = 0; input < AUX_INPUTS_IN_CHIP; input++) {
      add(`AUX${chip * AUX_INPUTS_IN_CHIP + input + 1}`, "aux", input, firstStream);
    }
    add(`VDD${chip + 1}`, "supply", 0, firstStream);
  }
  return channels;
}

function boardGroups(): SignalGroup[] {
  return BOARD_GROUPS.map(({ name, prefix, type, length }) => ({
    name,
    prefix,
    enabled: true,
    channels: Array.from({ length }, (_, line) => ({
      ...plainChannel(`${prefix}-${String(line).padStart(2, "0")}`, type, line),
      enabled: false,
    })),
  }));
}
