import type { Dataset, Group } from "h5wasm/node";

const CHUNK_BYTES = 1024 * 1024;

const STORAGE = {
  int16: { array: Int16Array, dtype: "<h" },
  uint16: { array: Uint16Array, dtype: "<H" },
  float64: { array: Float64Array, dtype: "<d" },
  /** Digital lines hold long runs of one value, which cost next to nothing once compressed. */
  levels: { array: Uint8Array, dtype: "<B", compression: "gzip", compression_opts: 1 },
} as const;
export type Storage = keyof typeof STORAGE;

/** A chunked dataset that is filled row by row. HDF5 is handed whole chunks, so it never reads one back. */
export class GrowingDataset {
  readonly dataset: Dataset;
  private readonly chunk: InstanceType<(typeof STORAGE)[Storage]["array"]>;
  private readonly rowShape: number[];
  private readonly rowValues: number;
  private filledValues = 0;
  private storedRows = 0;

  /** `shape` is the final one, with at least one row. */
  constructor(
    group: Group,
    name: string,
    storage: Storage,
    shape: [rows: number] | [rows: number, columns: number],
  ) {
    const { array, ...encoding } = STORAGE[storage];
    const [rows, ...rowShape] = shape;
    this.rowShape = rowShape;
    this.rowValues = rowShape[0] ?? 1;
    const chunkRows = Math.min(rows, Math.floor(CHUNK_BYTES / array.BYTES_PER_ELEMENT / this.rowValues));
    this.chunk = new array(chunkRows * this.rowValues);
    this.dataset = group.create_dataset({
      name,
      data: new array(0),
      shape: [0, ...rowShape],
      maxshape: [null, ...rowShape],
      chunks: [chunkRows, ...rowShape],
      ...encoding,
    });
  }

  append(values: Int16Array | Uint16Array | Float64Array): void {
    for (let taken = 0; taken < values.length; ) {
      const part = values.subarray(taken, taken + this.chunk.length - this.filledValues);
      this.chunk.set(part, this.filledValues);
      this.filledValues += part.length;
      taken += part.length;
      if (this.filledValues === this.chunk.length) this.flush();
    }
  }

  flush(): void {
    if (this.filledValues === 0) return;
    const endRow = this.storedRows + this.filledValues / this.rowValues;
    this.dataset.resize([endRow, ...this.rowShape]);
    this.dataset.write_slice([[this.storedRows, endRow]], this.chunk.subarray(0, this.filledValues));
    this.storedRows = endRow;
    this.filledValues = 0;
  }
}
