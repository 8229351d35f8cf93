import { FormatError } from "../format-error.ts";

/** Intan's programs allow 255 characters in a note; the rest is room for other writers. */
const MAX_TEXT_BYTES = 65_536;
const QT_NULL_STRING = 0xffff_ffff;

/**
 * Reads the little-endian numbers and Qt strings of Intan's headers and settings files. Running out of
 * bytes is the error `cut-header`; an impossible value is `bad-header`.
 */
export class BinaryReader {
  offset = 0;
  private readonly buffer: Buffer;

  /** `source` names the bytes in error messages. */
  constructor(
    bytes: Uint8Array,
    private readonly source: string,
  ) {
    this.buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  i16(): number {
    return this.buffer.readInt16LE(this.advance(2));
  }

  i32(): number {
    return this.buffer.readInt32LE(this.advance(4));
  }

  u32(): number {
    return this.buffer.readUInt32LE(this.advance(4));
  }

  f32(): number {
    return this.buffer.readFloatLE(this.advance(4));
  }

  flag(): boolean {
    return this.i16() !== 0;
  }

  /** A 16-bit count of `what`, from 0 to `limit`. */
  count(what: string, limit: number): number {
    const count = this.i16();
    if (count < 0 || count > limit) throw this.damaged(`it claims ${count} ${what} (the limit is ${limit})`);
    return count;
  }

  /** A 16-bit index into `options`. */
  choice<T>(what: string, options: readonly (T | undefined)[]): T {
    const index = this.i16();
    const option = options[index];
    if (option === undefined) throw this.damaged(`${index} is not a known ${what}`);
    return option;
  }

  /** A Qt string. The null string reads as empty. */
  text(): string {
    const bytes = this.u32();
    if (bytes === QT_NULL_STRING) return "";
    if (bytes > MAX_TEXT_BYTES || bytes % 2 !== 0) {
      throw this.damaged(`it claims a text of ${bytes} bytes (the limit is ${MAX_TEXT_BYTES}, in pairs)`);
    }
    return this.buffer.toString("utf16le", this.advance(bytes), this.offset);
  }

  /** The error for an impossible value just read. */
  damaged(reason: string): FormatError {
    const message = `${this.source} is damaged near byte ${this.offset}: ${reason}; look for another copy.`;
    return new FormatError("bad-header", message);
  }

  private advance(bytes: number): number {
    if (this.offset + bytes > this.buffer.length) {
      const message = `${this.source} ends inside its header, after ${this.buffer.length} bytes; look for another copy.`;
      throw new FormatError("cut-header", message);
    }
    this.offset += bytes;
    return this.offset - bytes;
  }
}

/** Writes what `BinaryReader` reads. Each method takes any number of values. */
export class BinaryWriter {
  private readonly parts: Buffer[] = [];

  i16(...values: number[]): this {
    return this.numbers(values, 2, (part, value) => part.writeInt16LE(value));
  }

  i32(...values: number[]): this {
    return this.numbers(values, 4, (part, value) => part.writeInt32LE(value));
  }

  u32(...values: number[]): this {
    return this.numbers(values, 4, (part, value) => part.writeUInt32LE(value));
  }

  f32(...values: number[]): this {
    return this.numbers(values, 4, (part, value) => part.writeFloatLE(value));
  }

  flag(...values: boolean[]): this {
    return this.i16(...values.map(Number));
  }

  /** Never writes Qt's null string, which Intan's MATLAB reader cannot read. */
  text(...values: string[]): this {
    for (const value of values) {
      const part = Buffer.from(value, "utf16le");
      if (part.length > MAX_TEXT_BYTES) {
        const message = `A text of ${value.length} characters does not fit an Intan header; shorten it to ${MAX_TEXT_BYTES / 2}.`;
        throw new FormatError("bad-value", message);
      }
      this.u32(part.length).parts.push(part);
    }
    return this;
  }

  bytes(): Buffer {
    return Buffer.concat(this.parts);
  }

  private numbers(values: number[], size: number, put: (part: Buffer, value: number) => void): this {
    for (const value of values) {
      const part = Buffer.allocUnsafe(size);
      put(part, value);
      this.parts.push(part);
    }
    return this;
  }
}
