import { blockShape } from "../header/block-shape.ts";
import { type Header, SIGNAL_TYPES } from "../header/header.ts";
import { serialiseHeader } from "../header/serialise-header.ts";
import { bytesOf, copierTo, type Encoder, putTimestamps } from "./encoder.ts";

/** One file: the header, then blocks in which each channel's samples lie together. */
export function traditionalEncoder(header: Header, maxSamples: number): Encoder {
  const shape = blockShape(header);
  const words = new Uint16Array((maxSamples / shape.samples) * shape.words);
  const parts = SIGNAL_TYPES.filter((type) => shape.parts[type].columns.length > 0).map((type) => {
    const { rows, columns } = shape.parts[type];
    return { type, rows, copierFrom: copierTo({ stride: 1, columns }) };
  });
  return {
    files: [{ name: "", preamble: serialiseHeader(header) }],
    encode(blocks, start, samples) {
      const firstBlock = start / shape.samples;
      const count = samples / shape.samples;
      const sources = parts.map(({ type, rows, copierFrom }) => {
        const table = blocks[type]!;
        return { table, rows, copy: copierFrom(table) };
      });
      for (let block = 0; block < count; block++) {
        const offset = block * shape.words;
        putTimestamps(words, offset, blocks.firstTimestamp + start + block * shape.samples, shape.samples);
        for (const { table, rows, copy } of sources) {
          copy(table.words, (firstBlock + block) * rows * table.stride, words, offset, rows);
        }
      }
      return [bytesOf(words, 0, count * shape.words)];
    },
  };
}
