import { type FileHandle, open } from "node:fs/promises";
import { FormatError, fileError } from "../format-error.ts";

/** A file that is opened, for reading only, when first read. */
export class SourceFile {
  private handle: Promise<FileHandle> | undefined;

  constructor(readonly path: string) {}

  /** Fills all of `into` from the byte `position`. */
  async read(into: Uint8Array | Uint16Array | Int32Array, position: number): Promise<void> {
    const bytes = new Uint8Array(into.buffer, into.byteOffset, into.byteLength);
    try {
      this.handle ??= open(this.path, "r");
      const handle = await this.handle;
      for (let done = 0; done < bytes.length; ) {
        const { bytesRead } = await handle.read(bytes, done, bytes.length - done, position + done);
        if (bytesRead === 0) {
          throw new FormatError("file-changed", `${this.path} has become shorter; open the recording again.`);
        }
        done += bytesRead;
      }
    } catch (error) {
      throw fileError("read", this.path, error);
    }
  }

  async close(): Promise<void> {
    // A failure to open has been reported by `read`.
    const handle = await this.handle?.catch(() => undefined);
    this.handle = undefined;
    await handle?.close();
  }
}

/** A buffer that grows to the largest size asked for. */
export class Scratch {
  private words = new Uint16Array();

  take(length: number): Uint16Array {
    if (this.words.length < length) this.words = new Uint16Array(length);
    return this.words.subarray(0, length);
  }
}
