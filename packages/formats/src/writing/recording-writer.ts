import { FormatError, fileError } from "../format-error.ts";
import { type BlockShape, blockShape } from "../header/block-shape.ts";
import { type Header, type Layout, SIGNAL_TYPES } from "../header/header.ts";
import { formatPieceName, wallMsOf } from "../piece-name.ts";
import type { Blocks } from "./blocks.ts";
import { bytesPerSample } from "./data-rate.ts";
import { type Disk, localDisk } from "./disk.ts";
import type { Encoder } from "./encoder.ts";
import { folderEncoder } from "./folder-encoder.ts";
import { type ClosedFile, type OpenedFile, PieceFiles } from "./piece-files.ts";
import { toPlainName } from "./plain-name.ts";
import { traditionalEncoder } from "./traditional-encoder.ts";

/** Bytes encoded at a time: within the CPU's cache, except where hundreds of files each need a worthwhile write. */
const BATCH_BYTES: Record<Layout, number> = {
  traditional: 512 * 1024,
  "per-signal": 512 * 1024,
  "per-channel": 8 * 1024 * 1024,
};

export interface WriterOptions {
  /** It must exist. */
  readonly folder: string;
  /** Characters that a file's name cannot hold become `-`. */
  readonly baseName: string;
  readonly header: Header;
  readonly layout: Layout;
  /**
   * The time of the first sample written, for the names: a moment, taken in this computer's zone, or a clock
   * reading such as `2014-06-12T14:30:00`. Later names follow the samples, not the clock. Without it, names hold no time.
   */
  readonly startedAt?: Date | string;
  /** Splits the traditional layout, at the next whole block. As in Intan's programs, folders are never split. */
  readonly minutesPerFile?: number;
  readonly disk?: Disk;
  readonly onFileOpened?: (file: OpenedFile) => void;
  /** Called once the file is synced. A file that a failing disk could not settle is never reported closed. */
  readonly onFileClosed?: (file: ClosedFile) => void;
}

/**
 * Writes one recording in any layout, starting a new piece at each gap and overwriting nothing. Every call blocks,
 * so give it a thread of its own. When the disk fails (`disk-full`, `write-failed`, `no-permission`, `not-found`),
 * the files are cut back to the whole blocks counted in `samplesWritten` and closed before the error is thrown.
 */
export class RecordingWriter {
  private readonly shape: BlockShape;
  private readonly encoder: Encoder;
  private readonly batchSamples: number;
  private readonly pieceSamples: number;
  private readonly startWallMs: number | undefined;
  private readonly closedTotals = { bytes: 0, samples: 0 };
  /** From the first sample to the start of the open piece, gaps included. */
  private elapsedSamples = 0;
  private piece: PieceFiles | undefined;
  private closed = false;

  constructor(private readonly options: WriterOptions) {
    const { header, layout, startedAt, minutesPerFile = Infinity } = options;
    if (!(minutesPerFile > 0))
      throw new FormatError("bad-value", "The minutes for each file must be above 0.");
    this.startWallMs = startedAt === undefined ? undefined : wallMsOf(startedAt);
    if (Number.isNaN(this.startWallMs)) {
      throw new FormatError("bad-value", `${startedAt} is no start time; write it as 2014-06-12T14:30:00.`);
    }
    this.shape = blockShape(header);
    const wholeBlocks = (samples: number) => Math.ceil(samples / this.shape.samples) * this.shape.samples;
    this.batchSamples = wholeBlocks(BATCH_BYTES[layout] / bytesPerSample(header, layout));
    this.pieceSamples =
      layout === "traditional" ? wholeBlocks(minutesPerFile * 60 * header.sampleRateHz) : Infinity;
    this.encoder =
      layout === "traditional"
        ? traditionalEncoder(header, this.batchSamples)
        : folderEncoder(header, layout, this.batchSamples);
  }

  get bytesWritten(): number {
    return this.closedTotals.bytes + (this.piece?.bytes ?? 0);
  }

  get samplesWritten(): number {
    return this.closedTotals.samples + (this.piece?.samples ?? 0);
  }

  /** Hands the blocks to the system; their buffers are the caller's again on return. The first call creates files. */
  write(blocks: Blocks): void {
    if (this.closed) throw new FormatError("writer-closed", "This recording is closed; start a new one.");
    checkBlocks(blocks, this.shape);
    this.closingOnFailure(() => {
      for (let start = 0; start < blocks.samples; ) {
        const piece = this.pieceFor(blocks.firstTimestamp + start);
        const samples = Math.min(
          blocks.samples - start,
          this.batchSamples,
          this.pieceSamples - piece.samples,
        );
        piece.append(this.encoder.encode(blocks, start, samples), samples);
        start += samples;
      }
    });
  }

  /** Returns once all that was written would survive a power cut. */
  sync(): void {
    this.closingOnFailure(() => this.piece?.sync());
  }

  /** Syncs and closes the files. Closing again, or after a failure, does nothing. */
  close(): void {
    this.closed = true;
    const failure = this.closePiece();
    if (failure) throw fileError("write", this.options.folder, failure);
  }

  private pieceFor(timestamp: number): PieceFiles {
    const open = this.piece;
    if (open && open.firstTimestamp + open.samples === timestamp && open.samples < this.pieceSamples)
      return open;
    if (open) this.elapsedSamples += Math.max(open.samples, timestamp - open.firstTimestamp);
    const failure = this.closePiece();
    if (failure) throw failure;
    const { disk = localDisk, folder, onFileOpened } = this.options;
    this.piece = new PieceFiles(disk, folder, this.nextName(), this.encoder.files, timestamp);
    for (const file of this.piece.opened) onFileOpened?.(file);
    return this.piece;
  }

  private nextName(): string {
    const elapsedMs = Math.round((1000 * this.elapsedSamples) / this.options.header.sampleRateHz);
    const wallMs = this.startWallMs === undefined ? undefined : this.startWallMs + elapsedMs;
    return formatPieceName({ base: toPlainName(this.options.baseName) || "recording", wallMs });
  }

  /** Returns the first failure instead of throwing it, since an earlier one may matter more. */
  private closePiece(): unknown {
    const piece = this.piece;
    if (!piece) return undefined;
    this.piece = undefined;
    this.closedTotals.bytes += piece.bytes;
    this.closedTotals.samples += piece.samples;
    const { closed, failure } = piece.close();
    for (const file of closed) this.options.onFileClosed?.(file);
    return failure;
  }

  private closingOnFailure(action: () => void): void {
    try {
      action();
    } catch (error) {
      this.closed = true;
      this.closePiece();
      throw fileError("write", this.options.folder, error);
    }
  }
}

/** A table that is too small would be written as invented samples, so it is refused before anything is written. */
function checkBlocks(blocks: Blocks, shape: BlockShape): void {
  const count = blocks.samples / shape.samples;
  if (!Number.isInteger(count) || count < 0 || !Number.isInteger(blocks.firstTimestamp)) {
    const message = `Cannot write ${blocks.samples} samples at timestamp ${blocks.firstTimestamp}; give whole blocks of ${shape.samples}.`;
    throw new FormatError("bad-blocks", message);
  }
  for (const type of SIGNAL_TYPES) {
    const { rows, columns } = shape.parts[type];
    if (columns.length === 0 || count === 0) continue;
    const table = blocks[type];
    const room = table ? table.words.length - (count * rows - 1) * table.stride : 0;
    if (table?.columns.length !== columns.length || table.columns.some((at) => at < 0 || at >= room)) {
      const message = `The header needs ${count * rows} rows of ${columns.length} ${type} columns, which the blocks do not hold.`;
      throw new FormatError("bad-blocks", message);
    }
  }
}
