import { columnCopy, SIGN_BIT } from "@rigdeck/dsp";
import type { FolderLayout } from "../header/data-files.ts";
import type { Header } from "../header/header.ts";
import { isDigital, samplesPerRow } from "../header/signals.ts";
import type { FoundFile } from "./folder-contents.ts";
import type { PieceReader, Request } from "./piece.ts";
import { Scratch, SourceFile } from "./source-file.ts";

/** Files are read this many at a time. */
const FILES_AT_ONCE = 16;
/** Further files are closed after each read, which keeps 1024 channels within the usual limit on open files. */
const MAX_KEPT_OPEN = 384;

/** Reads either folder layout: a per-channel file is a per-signal file one value wide. */
export class FolderReader implements PieceReader {
  private readonly scratch = new Scratch();
  private readonly kept = new Map<string, SourceFile>();

  constructor(
    private readonly header: Header,
    private readonly layout: FolderLayout,
    private readonly files: readonly FoundFile[],
  ) {}

  async read(start: number, end: number, requests: readonly Request[], into: readonly Uint16Array[]) {
    for (const [index, request] of requests.entries()) {
      const files = this.files.filter((file) => file.type === request.type);
      if (this.layout === "per-channel" && isDigital(request.type)) {
        await this.readLines(files, start, end - start, into[index]!);
      } else {
        await this.readValues(files, request, start, end - start, into[index]!);
      }
    }
  }

  async close(): Promise<void> {
    await Promise.all([...this.kept.values()].map((file) => file.close()));
    this.kept.clear();
  }

  private async readValues(
    files: FoundFile[],
    request: Request,
    start: number,
    samples: number,
    into: Uint16Array,
  ) {
    const { width, firstColumn, signed } = files[0]!;
    const channels = isDigital(request.type) ? [0] : request.channels;
    const perChannel = this.layout === "per-channel";
    const needed = perChannel ? channels.map((channel) => files[channel]!) : files;
    const columns = channels.map((channel, index) => (perChannel ? index * samples : firstColumn + channel));
    const step = samplesPerRow(this.header, request.type);
    const flip = signed === (request.type === "amplifier" && !request.offsetBinary) ? 0 : SIGN_BIT;
    const storedAsWanted =
      step === 1 && flip === 0 && columns.length === width && columns.every((at, index) => at === index);
    const words = storedAsWanted ? into : this.scratch.take(needed.length * width * samples);
    await this.load(needed, start, samples, words);
    if (storedAsWanted) return;
    const target = { stride: columns.length, columns: [...columns.keys()] };
    columnCopy({ stride: width * step, columns }, target, flip)(words, 0, into, 0, Math.ceil(samples / step));
  }

  /** Packs one file of levels for each line into words, as the other layouts store them. */
  private async readLines(files: FoundFile[], start: number, samples: number, into: Uint16Array) {
    const levels = this.scratch.take(files.length * samples);
    await this.load(files, start, samples, levels);
    into.fill(0, 0, samples);
    for (const [line, file] of files.entries()) {
      const mask = 1 << file.channels[0]!.nativeOrder;
      for (let row = 0; row < samples; row++) if (levels[line * samples + row] !== 0) into[row]! |= mask;
    }
  }

  /** Reads the same samples of each file, one file after another in `words`. */
  private async load(files: readonly FoundFile[], start: number, samples: number, words: Uint16Array) {
    for (let first = 0; first < files.length; first += FILES_AT_ONCE) {
      const reads = files.slice(first, first + FILES_AT_ONCE).map(({ path, width }, index) => {
        const offset = (first + index) * width * samples;
        return this.readFile(path, words.subarray(offset, offset + width * samples), 2 * width * start);
      });
      for (const result of await Promise.allSettled(reads))
        if (result.status === "rejected") throw result.reason;
    }
  }

  private async readFile(path: string, into: Uint16Array, position: number) {
    const file = this.kept.get(path) ?? new SourceFile(path);
    if (this.kept.size < MAX_KEPT_OPEN) this.kept.set(path, file);
    try {
      await file.read(into, position);
    } finally {
      if (!this.kept.has(path)) await file.close();
    }
  }
}
