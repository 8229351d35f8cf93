import { badValue } from "../bad-value.ts";
import type { Columns } from "../columns.ts";
import { kernel, MAX_CHANNELS } from "./kernel.ts";

export function checkChannelCount(count: number) {
  if (!Number.isInteger(count) || count < 0 || count > MAX_CHANNELS) {
    throw badValue(`The filters take 0 to ${MAX_CHANNELS} channels, not ${count}.`);
  }
}

/**
 * Where some of a table's channels lie in the kernel's rows. Channels that fill most of a row, as in a
 * board's frames, are loaded with one copy and stay in the table's order; any others are gathered.
 */
export class Lanes {
  /** The lane of each channel. */
  readonly ofChannel: readonly number[];
  /** Lanes in use, with any between them. */
  readonly width: number;
  readonly groups: number;
  readonly strideBytes: number;
  private readonly columns: readonly number[];
  /** The column in lane 0, when rows are loaded whole. */
  private readonly firstColumn: number | undefined;

  constructor(
    private readonly source: Columns,
    channels: readonly number[],
    rows: number,
  ) {
    const { stride, words } = source;
    this.columns = channels.map((channel) => {
      const column = source.columns[channel];
      if (column === undefined || (rows - 1) * stride + column >= words.length) {
        throw badValue(`The samples do not hold ${rows} rows of channel ${channel}.`);
      }
      return column;
    });
    const first = alignedColumn(words, Math.min(...this.columns));
    const span = Math.max(...this.columns) - first + 1;
    const distinct = new Set(this.columns).size === channels.length;
    const whole = distinct && span <= stride + 3 && stride <= 2 * channels.length;

    this.firstColumn = whole ? first : undefined;
    this.ofChannel = this.columns.map((column, channel) => (whole ? column - first : channel));
    this.width = whole ? span : channels.length;
    this.groups = Math.ceil(this.width / 4);
    this.strideBytes = 2 * (whole ? stride : this.width);
  }

  /** Puts at most `CHUNK_ROWS` rows into the kernel's input. */
  loadRows(firstRow: number, rows: number) {
    const { input } = kernel();
    const { words, stride } = this.source;
    const { columns, width } = this;
    if (this.firstColumn !== undefined) {
      const start = firstRow * stride + this.firstColumn;
      input.set(words.subarray(start, start + (rows - 1) * stride + width));
      return;
    }
    for (let to = 0, from = firstRow * stride; to < rows * width; to += width, from += stride) {
      for (let lane = 0; lane < width; lane++) input[to + lane] = words[from + columns[lane]!]!;
    }
  }

  /** Copies `fields` values for each channel into the kernel's records. */
  lendRecords(state: Float32Array, fields: number) {
    const { records } = kernel();
    records.fill(0, 0, this.groups * fields * 4);
    this.ofChannel.forEach((lane, channel) => {
      const start = recordStart(lane, fields);
      for (let field = 0; field < fields; field++)
        records[start + 4 * field] = state[channel * fields + field]!;
    });
  }

  reclaimRecords(state: Float32Array, fields: number) {
    const { records } = kernel();
    this.ofChannel.forEach((lane, channel) => {
      const start = recordStart(lane, fields);
      for (let field = 0; field < fields; field++)
        state[channel * fields + field] = records[start + 4 * field]!;
    });
  }
}

/** V8 copies out of shared memory byte by byte unless the copy starts on a multiple of 8 bytes. */
function alignedColumn(words: Uint16Array, column: number) {
  const aligned = column - ((words.byteOffset / 2 + column) % 4);
  return aligned < 0 ? column : aligned;
}

/** The index of a lane's first value among records of `fields` × 4 floats. */
export const recordStart = (lane: number, fields: number) => (lane >> 2) * fields * 4 + (lane & 3);
