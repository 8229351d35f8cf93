import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { interleaved } from "@rigdeck/dsp";
import { scratchFolder } from "../../../../test/support/scratch.ts";
import { blockShape } from "../header/block-shape.ts";
import {
  type Blocks,
  buildHeader,
  type ClosedFile,
  type Header,
  type HeaderSettings,
  parseHeader,
  RecordingWriter,
  SIGNAL_TYPES,
  type SignalType,
  samplesPerRow,
  type WriterOptions,
} from "../index.ts";

const frequencies = { dspCutoffHz: 1, lowerHz: 0.5, upperHz: 7500, impedanceTestHz: 1000 };

export const enable = (...names: string[]) =>
  Object.fromEntries(names.map((name) => [name, { enabled: true }]));
export const disable = (...names: string[]) =>
  Object.fromEntries(names.map((name) => [name, { enabled: false }]));

/** One 16-channel chip at 1000 S/s, unless told otherwise. */
export function testHeader(settings: Partial<HeaderSettings> = {}): Header {
  const chips = [{ port: "A", amplifiers: 16 }] as const;
  return buildHeader({
    sampleRateHz: 1000,
    dspEnabled: true,
    actual: frequencies,
    desired: frequencies,
    chips,
    ...settings,
  });
}

export const everySignal = {
  channels: enable("ADC-00", "ADC-07", "DIN-00", "DIN-03", "DIN-15", "DOUT-01"),
  saveTemperature: true,
};

export type Signal = (type: SignalType, column: number, timestamp: number) => number;

/** The board's word for a column at a timestamp: different everywhere, so that any misplaced value shows. */
export const counter: Signal = (type, column, timestamp) =>
  ((timestamp & 0xffff) * 3 + 257 * column + 4001 * SIGNAL_TYPES.indexOf(type) + 1) & 0xffff;

export function blocksOf(header: Header, firstTimestamp: number, samples: number, signal = counter): Blocks {
  const { parts } = blockShape(header);
  const tables = SIGNAL_TYPES.map((type) => {
    const width = parts[type].columns.length;
    const step = samplesPerRow(header, type);
    const words = new Uint16Array((samples / step) * width).map((_, index) =>
      signal(type, index % width, firstTimestamp + Math.floor(index / width) * step),
    );
    return [type, interleaved(words, width)];
  });
  return { firstTimestamp, samples, ...Object.fromEntries(tables) };
}

/** The raw amplifier values that a reader should give for stretches of `[firstTimestamp, samples]`. */
export function expectedAmplifier(channels: number, ...stretches: [number, number][]) {
  const rows = stretches.flatMap(([first, samples]) =>
    Array.from({ length: samples }, (_, row) => first + row),
  );
  return new Int16Array(rows.length * channels).map(
    (_, index) => counter("amplifier", index % channels, rows[Math.floor(index / channels)]) - 32768,
  );
}

/** Writes stretches of `[firstTimestamp, samples]`. `path` is the first piece. */
export function record(
  stretches: [number, number][],
  options: Partial<WriterOptions> & { signal?: Signal } = {},
) {
  const { header = testHeader(), folder = scratchFolder() } = options;
  const files: ClosedFile[] = [];
  const writer = new RecordingWriter({
    baseName: "rat",
    layout: "traditional",
    startedAt: "2024-03-09T14:30:00",
    onFileClosed: (file) => files.push(file),
    ...options,
    folder,
    header,
  });
  for (const [first, samples] of stretches) writer.write(blocksOf(header, first, samples, options.signal));
  writer.close();
  const paths = [...new Set(files.map((file) => join(folder, file.piece)))];
  return { folder, header, files, paths, path: paths[0] };
}

/** One traditional file with jumps in time inside it, which our writer never makes. */
export function mergedFile(stretches: [number, number][], options: Partial<WriterOptions> = {}) {
  const parts = record(stretches, options).paths.map((path) => readFileSync(path));
  const { headerBytes } = parseHeader(parts[0]);
  const path = join(scratchFolder(), "merged_240309_143000.rhd");
  writeFileSync(
    path,
    Buffer.concat(parts.map((part, index) => part.subarray(index === 0 ? 0 : headerBytes))),
  );
  return path;
}

export async function collect<Item>(items: AsyncIterable<Item>) {
  const all: Item[] = [];
  for await (const item of items) all.push(item);
  return all;
}

/** `toEqual` takes seconds on large typed arrays. */
export function sameValues(a: ArrayLike<number>, b: ArrayLike<number>) {
  if (a.length !== b.length) return false;
  for (let index = 0; index < a.length; index++) if (a[index] !== b[index]) return false;
  return true;
}
