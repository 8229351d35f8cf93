import type { BinaryReader, BinaryWriter } from "./binary.ts";
import type { Channel, SignalGroup } from "./header.ts";

// Intan's own programs stop at 12 groups of 136 channels.
const MAX_GROUPS = 64;
const MAX_CHANNELS_IN_GROUP = 1024;
const DIGITAL_LINES = 16;

type TypeCodes = readonly (Channel["type"] | undefined)[];
const TYPE_CODES: Record<"rhd" | "rhs", TypeCodes> = {
  rhd: ["amplifier", "aux", "supply", "adc", "digitalIn", "digitalOut"],
  rhs: ["amplifier", undefined, undefined, "adc", "dac", "digitalIn", "digitalOut"],
};

/** Reads the group count and the groups, as headers and `.isf` settings files store them. */
export function readSignalGroups(reader: BinaryReader, format: "rhd" | "rhs" = "rhd"): SignalGroup[] {
  return Array.from({ length: reader.count("signal groups", MAX_GROUPS) }, () => {
    const [name, prefix, enabled] = [reader.text(), reader.text(), reader.flag()];
    const length = reader.count("channels in a group", MAX_CHANNELS_IN_GROUP);
    reader.i16(); // The amplifier count, which the records repeat.
    return { name, prefix, enabled, channels: Array.from({ length }, () => readChannel(reader, format)) };
  });
}

function readChannel(reader: BinaryReader, format: "rhd" | "rhs"): Channel {
  const name = reader.text();
  const customName = reader.text();
  const nativeOrder = reader.i16();
  const customOrder = reader.i16();
  const type = reader.choice("signal type", TYPE_CODES[format]);
  const enabled = reader.flag();
  if (enabled && type.startsWith("digital") && (nativeOrder < 0 || nativeOrder >= DIGITAL_LINES)) {
    throw reader.damaged(`it claims digital line ${nativeOrder} of ${DIGITAL_LINES}`);
  }
  const chipChannel = reader.i16();
  if (format === "rhs") reader.i16(); // The command stream.
  return {
    name,
    customName,
    nativeOrder,
    customOrder,
    type,
    enabled,
    chipChannel,
    boardStream: reader.i16(),
    spikeTrigger: {
      source: reader.flag() ? "voltage" : "digital",
      thresholdMicrovolts: reader.i16(),
      digitalInput: reader.i16(),
      edge: reader.flag() ? "rising" : "falling",
    },
    impedanceOhms: reader.f32(),
    impedancePhaseDegrees: reader.f32(),
  };
}

/** Writes the group count and the groups of an `.rhd` header or an `.isf` settings file. */
export function writeSignalGroups(writer: BinaryWriter, groups: readonly SignalGroup[]): void {
  writer.i16(groups.length);
  for (const { name, prefix, enabled, channels } of groups) {
    const amplifiers = channels.filter((channel) => channel.type === "amplifier");
    writer.text(name, prefix).flag(enabled).i16(channels.length, amplifiers.length);
    for (const channel of channels) writeChannel(writer, channel);
  }
}

function writeChannel(writer: BinaryWriter, channel: Channel): void {
  const trigger = channel.spikeTrigger;
  writer
    .text(channel.name, channel.customName)
    .i16(channel.nativeOrder, channel.customOrder, TYPE_CODES.rhd.indexOf(channel.type))
    .flag(channel.enabled)
    .i16(channel.chipChannel, channel.boardStream)
    .flag(trigger.source === "voltage")
    .i16(trigger.thresholdMicrovolts, trigger.digitalInput)
    .flag(trigger.edge === "rising")
    .f32(channel.impedanceOhms, channel.impedancePhaseDegrees);
}
