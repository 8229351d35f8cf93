import { type FileHandle, open } from "node:fs/promises";
import type { SampleRange } from "@rigdeck/protocol";
import { fileError, systemCode } from "../format-error.ts";
import type { NewRows } from "./builder.ts";
import { addRow, FAN_OUT, Layout, PAGE_ROWS, type Row, rowOf, type Series, TOP_LEVEL } from "./layout.ts";
import {
  type Contents,
  encodeHead,
  newHeader,
  type OverviewHeader,
  readHeader,
  withCovered,
} from "./overview-header.ts";
import { united } from "./ranges.ts";

/** An open overview of one recording. It has one writer at a time, and any number of readers. */
export class OverviewFile {
  readonly layout: Layout;

  private constructor(
    private readonly path: string,
    private readonly file: FileHandle,
    private header: OverviewHeader,
  ) {
    this.layout = new Layout(header.contents.channels);
  }

  /** Undefined if there is none, or none that this version can read: an overview can always be made again. */
  static async open(path: string, mode: "r" | "r+" = "r"): Promise<OverviewFile | undefined> {
    let file: FileHandle | undefined;
    try {
      file = await open(path, mode);
      const header = await readHeader(file);
      if (header) return new OverviewFile(path, file, header);
      await file.close();
      return undefined;
    } catch (error) {
      await file?.close();
      if (systemCode(error) === "ENOENT") return undefined;
      throw fileError(mode === "r" ? "read" : "write", path, error);
    }
  }

  /** Replaces any that is there. */
  static async create(path: string, contents: Contents): Promise<OverviewFile> {
    const { header, encoded } = newHeader(contents);
    let file: FileHandle | undefined;
    try {
      file = await open(path, "w+");
      await file.writeFile(encoded);
      return new OverviewFile(path, file, header);
    } catch (error) {
      await file?.close();
      throw fileError("write", path, error);
    }
  }

  get sampleRateHz(): number {
    return this.header.contents.sampleRateHz;
  }

  get covered(): SampleRange[] {
    return this.header.covered;
  }

  /** Rows `from` to before `to` of one level, end to end. */
  async read(series: Series, level: number, [from, to]: SampleRange): Promise<Row> {
    const rows = new series.Values((to - from) * series.width);
    for (const { bytes, position } of this.pagesOf(series, level, from, rows)) {
      await this.file.read(bytes, 0, bytes.length, position).catch((error: unknown) => {
        throw fileError("read", this.path, error);
      });
    }
    return rows;
  }

  /** Replaces these rows, and works out again all that lie above them. */
  async store({ traces, quality }: NewRows): Promise<void> {
    try {
      await this.storeSeries(this.layout.traces, traces);
      await this.storeSeries(this.layout.quality, quality);
    } catch (error) {
      throw fileError("write", this.path, error);
    }
  }

  /** Vouches for the rows of these samples, once they are safe from a power cut. */
  async cover(ranges: readonly SampleRange[]): Promise<void> {
    try {
      await this.file.datasync();
      this.header = withCovered(this.header, ranges);
      await this.write(encodeHead(this.header), 0);
    } catch (error) {
      throw fileError("write", this.path, error);
    }
  }

  close(): Promise<void> {
    return this.file.close();
  }

  private async storeSeries(series: Series, given: ReadonlyMap<number, Row>): Promise<void> {
    let runs = united([...given.keys()].map((row) => [row, row + 1]));
    for (const [from, to] of runs) {
      const rows = new series.Values((to - from) * series.width);
      for (let row = from; row < to; row++) rows.set(given.get(row)!, (row - from) * series.width);
      await this.writeRows(series, series.firstLevel, from, rows);
    }
    for (let level = series.firstLevel + 1; level <= TOP_LEVEL; level++) {
      runs = united(runs.map(([from, to]) => [Math.floor(from / FAN_OUT), Math.ceil(to / FAN_OUT)]));
      for (const [from, to] of runs) {
        const below = await this.read(series, level - 1, [from * FAN_OUT, to * FAN_OUT]);
        const rows = new series.Values((to - from) * series.width);
        for (let row = 0; row < (to - from) * FAN_OUT; row++) {
          addRow(series, rowOf(series, rows, Math.floor(row / FAN_OUT)), rowOf(series, below, row));
        }
        await this.writeRows(series, level, from, rows);
      }
    }
  }

  private async writeRows(series: Series, level: number, from: number, rows: Row): Promise<void> {
    for (const { bytes, position } of this.pagesOf(series, level, from, rows))
      await this.write(bytes, position);
  }

  private async write(bytes: Uint8Array, position: number): Promise<void> {
    for (let done = 0; done < bytes.length; ) {
      done += (await this.file.write(bytes, done, bytes.length - done, position + done)).bytesWritten;
    }
  }

  /** Cuts rows that start with row `from` at the edges of pages. */
  private pagesOf(series: Series, level: number, from: number, rows: Row) {
    const pages = [];
    for (let row = from, to = from + rows.length / series.width; row < to; ) {
      const end = Math.min(to, (Math.floor(row / PAGE_ROWS) + 1) * PAGE_ROWS);
      const part = rows.subarray((row - from) * series.width, (end - from) * series.width);
      const bytes = new Uint8Array(part.buffer, part.byteOffset, part.byteLength);
      pages.push({ bytes, position: this.header.bytes + this.layout.byteOf(series, level, row) });
      row = end;
    }
    return pages;
  }
}
