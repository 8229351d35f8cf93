import { FormatError } from "../format-error.ts";
import { BinaryReader } from "./binary.ts";
import { type Header, isAtLeast, NOTCH_MODES, RHD_MAGIC, RHS_MAGIC } from "./header.ts";
import { readSignalGroups } from "./signal-groups.ts";

const NEWEST_MAJOR_VERSION = 3;
const MAX_SAMPLE_RATE_HZ = 1_000_000;
const MAX_TEMPERATURE_SENSORS = 64;

export interface ParsedHeader {
  readonly header: Header;
  readonly headerBytes: number;
}

/**
 * Parses the `.rhd` or `.rhs` header at the start of `bytes`; the magic number decides which. `source` names
 * the file in errors, whose codes are `empty-file`, `not-intan`, `cut-header`, `bad-header` and `newer-version`.
 */
export function parseHeader(bytes: Uint8Array, source = "The file"): ParsedHeader {
  const format = formatOf(bytes, source);
  const attempt = (boardModeLeftOut: boolean): ParsedHeader => {
    const reader = new BinaryReader(bytes, source);
    const start = readStart(reader, source);
    const header = format === "rhs" ? readRhs(reader, start) : readRhd(reader, start, boardModeLeftOut);
    return { header, headerBytes: reader.offset };
  };
  if (format === "rhd" && mayLackBoardMode(bytes)) {
    const fitting = wholeFile(bytes, () => attempt(false)) ?? wholeFile(bytes, () => attempt(true));
    if (fitting) return fitting;
  }
  return attempt(false);
}

/** Until April 2014, Intan's program left the board mode out of an `info.rhd` that says 1.3 or 1.4. */
function mayLackBoardMode(bytes: Uint8Array): boolean {
  return bytes[4] === 1 && (bytes[6] === 3 || bytes[6] === 4);
}

function wholeFile(bytes: Uint8Array, parse: () => ParsedHeader): ParsedHeader | undefined {
  try {
    const parsed = parse();
    return parsed.headerBytes === bytes.length && parsed.header.groups.length > 0 ? parsed : undefined;
  } catch (error) {
    if (error instanceof FormatError) return undefined;
    throw error;
  }
}

function formatOf(bytes: Uint8Array, source: string): "rhd" | "rhs" {
  if (bytes.length === 0) throw new FormatError("empty-file", `${source} is empty; look for another copy.`);
  const startsWith = (magic: number) =>
    bytes.subarray(0, 4).every((byte, index) => byte === ((magic >>> (8 * index)) & 0xff));
  if (startsWith(RHD_MAGIC)) return "rhd";
  if (startsWith(RHS_MAGIC)) return "rhs";
  const nextStep = Buffer.from(bytes.subarray(0, 64)).includes("git-lfs")
    ? "it is a Git LFS pointer, so fetch the real one with `git lfs pull`"
    : "choose an .rhd or .rhs recording, or a folder that holds one";
  throw new FormatError("not-intan", `${source} is not an Intan file; ${nextStep}.`);
}

type HeaderStart = Pick<Header, "version" | "sampleRateHz" | "dspEnabled">;

function readStart(reader: BinaryReader, source: string): HeaderStart {
  reader.u32();
  const version = { major: reader.i16(), minor: reader.i16() };
  const text = `${version.major}.${version.minor}`;
  if (version.major < 1 || version.minor < 0) throw reader.damaged(`it claims version ${text}`);
  if (version.major > NEWEST_MAJOR_VERSION) {
    const message = `${source} has file version ${text}, and only 1.0 to ${NEWEST_MAJOR_VERSION}.x are known; look for a newer Rigdeck.`;
    throw new FormatError("newer-version", message);
  }
  const sampleRateHz = reader.f32();
  if (!(sampleRateHz >= 1 && sampleRateHz <= MAX_SAMPLE_RATE_HZ)) {
    throw reader.damaged(`it claims ${sampleRateHz} samples a second`);
  }
  return { version, sampleRateHz, dspEnabled: reader.flag() };
}

function readRhd(reader: BinaryReader, start: HeaderStart, boardModeLeftOut: boolean): Header {
  const readBand = () => ({ dspCutoffHz: reader.f32(), lowerHz: reader.f32(), upperHz: reader.f32() });
  const since = (major: number, minor: number) => isAtLeast(start.version, major, minor);
  const [actual, desired] = [readBand(), readBand()];
  return {
    ...start,
    notchHz: reader.choice("notch setting", NOTCH_MODES),
    desired: { ...desired, impedanceTestHz: reader.f32() },
    actual: { ...actual, impedanceTestHz: reader.f32() },
    notes: [reader.text(), reader.text(), reader.text()],
    temperatureSensors: since(1, 1) ? reader.count("temperature sensors", MAX_TEMPERATURE_SENSORS) : 0,
    boardMode: since(1, 3) && !boardModeLeftOut ? reader.i16() : 0,
    referenceChannel: since(2, 0) ? reader.text() : "",
    groups: readSignalGroups(reader),
  };
}

function readRhs(reader: BinaryReader, start: HeaderStart): Header {
  const readBand = () => ({
    dspCutoffHz: reader.f32(),
    lowerHz: reader.f32(),
    settleHz: reader.f32(),
    upperHz: reader.f32(),
  });
  const { settleHz: actualLowerSettleHz, ...actual } = readBand();
  const { settleHz: desiredLowerSettleHz, ...desired } = readBand();
  const frequencies = {
    notchHz: reader.choice("notch setting", NOTCH_MODES),
    desired: { ...desired, impedanceTestHz: reader.f32() },
    actual: { ...actual, impedanceTestHz: reader.f32() },
  };
  const stimulator = {
    settleMode: reader.i16(),
    chargeRecoveryMode: reader.i16(),
    stepAmperes: reader.f32(),
    recoveryLimitAmperes: reader.f32(),
    recoveryTargetVolts: reader.f32(),
  };
  return {
    ...start,
    ...frequencies,
    notes: [reader.text(), reader.text(), reader.text()],
    stimulation: {
      actualLowerSettleHz,
      desiredLowerSettleHz,
      ...stimulator,
      dcAmplifierSaved: reader.flag(),
    },
    temperatureSensors: 0,
    boardMode: reader.i16(),
    referenceChannel: reader.text(),
    groups: readSignalGroups(reader, "rhs"),
  };
}
