import { FormatError } from "../format-error.ts";
import { BinaryWriter } from "./binary.ts";
import { type Header, isAtLeast, NOTCH_MODES, RHD_MAGIC } from "./header.ts";
import { writeSignalGroups } from "./signal-groups.ts";

/** The bytes of an `.rhd` header, with the fields that its version has. An `.rhs` header is refused. */
export function serialiseHeader(header: Header): Buffer {
  if (header.stimulation) {
    const message =
      "An .rhs recording cannot be rewritten in Intan's layouts; export it as raw or NWB instead.";
    throw new FormatError("rhs-not-writable", message);
  }
  const { version, actual, desired } = header;
  const writer = new BinaryWriter()
    .u32(RHD_MAGIC)
    .i16(version.major, version.minor)
    .f32(header.sampleRateHz)
    .flag(header.dspEnabled)
    .f32(actual.dspCutoffHz, actual.lowerHz, actual.upperHz)
    .f32(desired.dspCutoffHz, desired.lowerHz, desired.upperHz)
    .i16(NOTCH_MODES.indexOf(header.notchHz))
    .f32(desired.impedanceTestHz, actual.impedanceTestHz)
    .text(...header.notes);
  if (isAtLeast(version, 1, 1)) writer.i16(header.temperatureSensors);
  if (isAtLeast(version, 1, 3)) writer.i16(header.boardMode);
  if (isAtLeast(version, 2, 0)) writer.text(header.referenceChannel);
  writeSignalGroups(writer, header.groups);
  return writer.bytes();
}
