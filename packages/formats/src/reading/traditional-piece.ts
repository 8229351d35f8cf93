import { basename } from "node:path";
import { type ColumnCopy, columnCopy, SIGN_BIT } from "@rigdeck/dsp";
import { isDigital } from "../header/signals.ts";
import { parsePieceName } from "../piece-name.ts";
import type { StoredHeader } from "./header-reader.ts";
import type { OpenOptions, Piece, PieceReader, Request } from "./piece.ts";
import { endOf, findRuns, type Run, type Timestamps } from "./runs.ts";
import { Scratch, SourceFile } from "./source-file.ts";
import { cutShort, garbled } from "./warnings.ts";

/** Measures a file of header and blocks. With nothing after the header, it is `header-only`. */
export async function openTraditionalPiece(
  file: SourceFile,
  fileBytes: number,
  stored: StoredHeader,
  { thorough }: OpenOptions,
): Promise<Piece> {
  const { path } = file;
  const { headerBytes, shape } = stored;
  const dataBytes = fileBytes - headerBytes;
  const blockBytes = 2 * shape.words;
  const storedSamples = Math.floor(dataBytes / blockBytes) * shape.samples;
  const runs = await findRuns(timestampsIn(file, stored, storedSamples), thorough);
  if (endOf(runs) < storedSamples) await dropHalfBlankBlock(file, stored, runs);
  return {
    path,
    name: parsePieceName(basename(path)),
    layout: dataBytes === 0 ? "header-only" : "traditional",
    stored,
    channels: stored.channels,
    runs,
    files: [{ path, bytes: fileBytes }],
    spareBytes: dataBytes - Math.ceil(endOf(runs) / shape.samples) * blockBytes,
    warnings: [...garbled(path, storedSamples, runs), ...cutShort(path, dataBytes % blockBytes, "block")],
    reader: () => new TraditionalReader(new SourceFile(path), stored),
  };
}

function timestampsIn(file: SourceFile, { headerBytes, shape }: StoredHeader, samples: number): Timestamps {
  const wordOf = (sample: number) =>
    Math.floor(sample / shape.samples) * shape.words + 2 * (sample % shape.samples);
  const scratch = new Scratch();
  return {
    samples,
    samplesPerBlock: shape.samples,
    bytesPerSample: (2 * shape.words) / shape.samples,
    async read(start, count) {
      const firstWord = wordOf(start);
      const words = scratch.take(wordOf(start + count - 1) + 2 - firstWord);
      await file.read(words, headerBytes + 2 * firstWord);
      const timestamps = new Int32Array(count);
      for (let index = 0; index < count; index++) {
        const at = wordOf(start + index) - firstWord;
        timestamps[index] = words[at]! | (words[at + 1]! << 16);
      }
      return timestamps;
    },
  };
}

/**
 * The zeros that a power cut leaves start at a disk page, so mostly inside a block whose timestamps are sound. A stored
 * amplifier value of 0 is the negative rail: at the very end of the last block before the zeros, it is one of them.
 */
async function dropHalfBlankBlock(
  file: SourceFile,
  { headerBytes, shape }: StoredHeader,
  runs: Run[],
): Promise<void> {
  const last = runs.at(-1);
  const column = shape.parts.amplifier.columns.at(-1);
  if (!last || column === undefined) return;
  const block = Math.ceil(endOf(runs) / shape.samples) - 1;
  const tail = new Uint16Array(shape.words - (column + shape.samples - 1));
  await file.read(tail, headerBytes + 2 * ((block + 1) * shape.words - tail.length));
  if (tail.some((word) => word !== 0)) return;
  runs.pop();
  const samples = block * shape.samples - last.start;
  if (samples > 0) runs.push({ ...last, samples });
}

class TraditionalReader implements PieceReader {
  private readonly scratch = new Scratch();
  private readonly copies = new WeakMap<Request, { copy: ColumnCopy; width: number }>();

  constructor(
    private readonly file: SourceFile,
    private readonly stored: StoredHeader,
  ) {}

  async read(start: number, end: number, requests: readonly Request[], into: readonly Uint16Array[]) {
    const { shape, headerBytes } = this.stored;
    const firstBlock = Math.floor(start / shape.samples);
    const words = this.scratch.take((Math.ceil(end / shape.samples) - firstBlock) * shape.words);
    await this.file.read(words, headerBytes + 2 * firstBlock * shape.words);
    for (const [index, request] of requests.entries()) {
      const { copy, width } = this.copyFor(request);
      const blockRows = shape.parts[request.type].rows;
      const step = shape.samples / blockRows;
      const rows = Math.ceil((end - start) / step);
      let rowInBlock = Math.floor(start / step) - firstBlock * blockRows;
      for (let row = 0, block = 0; row < rows; block++, rowInBlock = 0) {
        const count = Math.min(rows - row, blockRows - rowInBlock);
        copy(words, block * shape.words + rowInBlock, into[index]!, row * width, count);
        row += count;
      }
    }
  }

  close(): Promise<void> {
    return this.file.close();
  }

  private copyFor(request: Request) {
    let prepared = this.copies.get(request);
    if (!prepared) {
      const stored = this.stored.shape.parts[request.type].columns;
      const columns = isDigital(request.type) ? stored : request.channels.map((channel) => stored[channel]!);
      const flip = request.type === "amplifier" && !request.offsetBinary ? SIGN_BIT : 0;
      const target = { stride: columns.length, columns: [...columns.keys()] };
      prepared = { copy: columnCopy({ stride: 1, columns }, target, flip), width: columns.length };
      this.copies.set(request, prepared);
    }
    return prepared;
  }
}
