import { RigdeckError } from "../rigdeck-error.ts";
import type { SignalType } from "../settings/channel-settings.ts";

/** One message of a view. */
export interface Frame {
  kind: "envelope" | "samples";
  /** Changes whenever the board's sample numbers start again. */
  run: number;
  firstSample: number;
  samplesPerRow: number;
  sampleRateHz: number;
  /** When the newest sample was taken, by the rig's clock. */
  acquiredAtUtcMs: number;
  channels: number;
  rows: number;
  /** Row after row, the view's channels in order: one value each, or for an envelope its min and its max. */
  values: Int16Array;
}

/** A frame's value `v` means `(v + offset) * gain` of `unit`. The ADC's is that of Intan's board mode 0. */
export const FRAME_SCALES: Record<SignalType, { offset: number; gain: number; unit: string }> = {
  amplifier: { offset: 0, gain: 0.195, unit: "µV" },
  aux: { offset: 32768, gain: 37.4e-6, unit: "V" },
  supply: { offset: 32768, gain: 74.8e-6, unit: "V" },
  adc: { offset: 32768, gain: 50.354e-6, unit: "V" },
  digitalIn: { offset: 0, gain: 1, unit: "" },
  digitalOut: { offset: 0, gain: 1, unit: "" },
};

const VERSION = 1;
const KINDS = ["envelope", "samples"] as const;
const HEADER_BYTES = 40;

export function encodeFrame(frame: Frame): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(HEADER_BYTES + frame.values.byteLength);
  const header = new DataView(bytes.buffer);
  header.setUint8(0, VERSION);
  header.setUint8(1, KINDS.indexOf(frame.kind));
  header.setUint16(2, frame.channels, true);
  header.setUint32(4, frame.rows, true);
  header.setUint32(8, frame.run, true);
  header.setUint32(12, frame.samplesPerRow, true);
  header.setFloat64(16, frame.firstSample, true);
  header.setFloat64(24, frame.sampleRateHz, true);
  header.setFloat64(32, frame.acquiredAtUtcMs, true);
  new Int16Array(bytes.buffer, HEADER_BYTES).set(frame.values);
  return bytes;
}

function readShape(bytes: Uint8Array) {
  const header = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const kind = bytes.length >= HEADER_BYTES && bytes[0] === VERSION ? KINDS[header.getUint8(1)] : undefined;
  if (!kind) return undefined;
  const channels = header.getUint16(2, true);
  const rows = header.getUint32(4, true);
  return { header, kind, channels, rows, count: rows * channels * (kind === "envelope" ? 2 : 1) };
}

/** Whether `decodeFrame` would take these bytes. It reads the header only. */
export function isFrame(bytes: Uint8Array): boolean {
  const shape = readShape(bytes);
  return shape !== undefined && bytes.length === HEADER_BYTES + 2 * shape.count;
}

/** The values share memory with `bytes` where alignment allows. Fails with `bad-frame`. */
export function decodeFrame(bytes: Uint8Array): Frame {
  const shape = readShape(bytes);
  if (!shape) throw new RigdeckError("bad-frame", `This is no view frame of version ${VERSION}.`);
  const { header, kind, channels, rows, count } = shape;
  if (bytes.length !== HEADER_BYTES + 2 * count) {
    throw new RigdeckError("bad-frame", `A frame of ${count} values cannot have ${bytes.length} bytes.`);
  }
  const aligned = bytes.byteOffset % 2 === 0 ? bytes : new Uint8Array(bytes);
  return {
    kind,
    channels,
    rows,
    run: header.getUint32(8, true),
    samplesPerRow: header.getUint32(12, true),
    firstSample: header.getFloat64(16, true),
    sampleRateHz: header.getFloat64(24, true),
    acquiredAtUtcMs: header.getFloat64(32, true),
    values: new Int16Array(aligned.buffer, aligned.byteOffset + HEADER_BYTES, count),
  };
}
