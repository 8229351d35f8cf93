import { type Columns, SIGN_BIT } from "@rigdeck/dsp";
import { FormatError } from "../format-error.ts";
import { type DataFile, dataFiles, type FolderLayout, INFO_FILE, TIME_FILE } from "../header/data-files.ts";
import { type Header, SIGNAL_TYPES } from "../header/header.ts";
import { serialiseHeader } from "../header/serialise-header.ts";
import { enabledChannels, isDigital, samplesPerRow } from "../header/signals.ts";
import { bytesOf, copierTo, type Encoder, putTimestamps } from "./encoder.ts";
import { isPlainName } from "./plain-name.ts";

/** Gives the bytes for each file of one signal type. */
type SignalEncoder = (table: Columns, start: number, samples: number) => Uint8Array[];

/** `info.rhd`, `time.dat` and a `.dat` file for each signal type or each channel. */
export function folderEncoder(header: Header, layout: FolderLayout, maxSamples: number): Encoder {
  const files = dataFiles(enabledChannels(header), layout);
  checkNames(files);
  const signals = SIGNAL_TYPES.flatMap((type) => {
    const ofType = files.filter((file) => file.type === type);
    if (ofType.length === 0) return [];
    const encode =
      layout === "per-channel" && isDigital(type)
        ? lineEncoder(ofType, maxSamples)
        : valueEncoder(ofType, samplesPerRow(header, type), maxSamples);
    return [{ type, encode }];
  });
  const timestamps = new Uint16Array(2 * maxSamples);
  return {
    files: [
      { name: INFO_FILE, preamble: serialiseHeader({ ...header, temperatureSensors: 0 }) },
      { name: TIME_FILE },
      ...files,
    ],
    encode(blocks, start, samples) {
      putTimestamps(timestamps, 0, blocks.firstTimestamp + start, samples);
      const data = signals.flatMap(({ type, encode }) => encode(blocks[type]!, start, samples));
      return [new Uint8Array(), bytesOf(timestamps, 0, 2 * samples), ...data];
    },
  };
}

/** A header from elsewhere may name a channel anything, and the name becomes a path. */
function checkNames(files: readonly DataFile[]): void {
  const seen = new Set<string>();
  for (const { name } of files) {
    if (!isPlainName(name) || seen.has(name.toLowerCase())) {
      const message = `The channel file ${JSON.stringify(name)} would be repeated or is no valid name; choose another layout.`;
      throw new FormatError("bad-channel-name", message);
    }
    seen.add(name.toLowerCase());
  }
}

/** Amplifier values become signed, and slower signals are repeated up to the amplifier rate. */
function valueEncoder(files: readonly DataFile[], repeats: number, maxSamples: number): SignalEncoder {
  const { width, type } = files[0]!;
  const fileWords = width * maxSamples;
  const words = new Uint16Array(files.length * fileWords);
  const columns = files.flatMap((_, file) => Array.from({ length: width }, (_, at) => file * fileWords + at));
  const copierFrom = copierTo({ stride: width * repeats, columns }, type === "amplifier" ? SIGN_BIT : 0);
  return (table, start, samples) => {
    const copy = copierFrom(table);
    for (let repeat = 0; repeat < repeats; repeat++) {
      copy(table.words, (start / repeats) * table.stride, words, repeat * width, samples / repeats);
    }
    return files.map((_, file) => bytesOf(words, file * fileWords, width * samples));
  };
}

/** Each digital line gets a file of zeros and ones. */
function lineEncoder(files: readonly DataFile[], maxSamples: number): SignalEncoder {
  const lines = files.map((file) => ({
    bit: file.channels[0]!.nativeOrder,
    levels: new Uint16Array(maxSamples),
  }));
  return ({ words, stride, columns }, start, samples) =>
    lines.map(({ bit, levels }) => {
      const first = start * stride + columns[0]!;
      for (let row = 0; row < samples; row++) levels[row] = (words[first + row * stride]! >> bit) & 1;
      return bytesOf(levels, 0, samples);
    });
}
