import { type ColumnCopy, columnCopy, type TableShape } from "@rigdeck/dsp";
import type { Blocks } from "./blocks.ts";

/** Turns blocks into the bytes of one layout. */
export interface Encoder {
  /** The files of one piece, each with the bytes that open it. The traditional layout's one file has no name here. */
  readonly files: readonly { readonly name: string; readonly preamble?: Uint8Array }[];
  /** What each of `files` gains from `samples` samples of `blocks`, from `start` on. Valid until the next call. */
  encode(blocks: Blocks, start: number, samples: number): Uint8Array[];
}

/** Keeps a prepared copy to `target` for as long as the source's shape stays the same, as it does in a recording. */
export function copierTo(target: TableShape, flip = 0): (source: TableShape) => ColumnCopy {
  let prepared: { shape: TableShape; copy: ColumnCopy } | undefined;
  return ({ stride, columns }) => {
    const shape = prepared?.shape;
    if (!prepared || shape?.stride !== stride || !shape.columns.every((at, index) => at === columns[index])) {
      const source = { stride, columns: [...columns] };
      prepared = { shape: source, copy: columnCopy(source, target, flip) };
    }
    return prepared.copy;
  };
}

/** Writes consecutive 32-bit timestamps as pairs of words, since a block need not start on a multiple of 4 bytes. */
export function putTimestamps(words: Uint16Array, offset: number, first: number, samples: number): void {
  let timestamp = first | 0;
  for (let at = offset; at < offset + 2 * samples; at += 2, timestamp = (timestamp + 1) | 0) {
    words[at] = timestamp;
    words[at + 1] = timestamp >>> 16;
  }
}

export function bytesOf(words: Uint16Array, offset: number, length: number): Uint8Array {
  return new Uint8Array(words.buffer, words.byteOffset + 2 * offset, 2 * length);
}
