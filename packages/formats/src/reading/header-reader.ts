import { FormatError } from "../format-error.ts";
import { type BlockShape, blockShape } from "../header/block-shape.ts";
import { type ParsedHeader, parseHeader } from "../header/parse-header.ts";
import { type ChannelsByType, enabledChannels } from "../header/signals.ts";
import type { SourceFile } from "./source-file.ts";

/** Enough for 1024 channels with their usual names. */
const USUAL_HEADER_BYTES = 64 * 1024;
const MAX_HEADER_BYTES = 4 * 1024 * 1024;

export interface StoredHeader extends ParsedHeader {
  readonly channels: ChannelsByType;
  readonly shape: BlockShape;
}

/** Reads headers. Thousands of pieces with the same header are parsed once, and share it in memory. */
export class HeaderReader {
  private last: { bytes: Buffer; stored: StoredHeader } | undefined;

  async read(file: SourceFile, fileBytes: number): Promise<StoredHeader> {
    for (const limit of [USUAL_HEADER_BYTES, MAX_HEADER_BYTES]) {
      const bytes = Buffer.allocUnsafe(Math.min(fileBytes, limit));
      await file.read(bytes, 0);
      try {
        return this.parse(bytes, file.path);
      } catch (error) {
        if (!(error instanceof FormatError && error.code === "cut-header" && fileBytes > limit)) throw error;
      }
    }
    const message = `${file.path} is damaged: its header runs past the limit of ${MAX_HEADER_BYTES} bytes; look for another copy.`;
    throw new FormatError("bad-header", message);
  }

  private parse(bytes: Buffer, path: string): StoredHeader {
    if (this.last?.bytes.equals(bytes.subarray(0, this.last.bytes.length))) return this.last.stored;
    const { header, headerBytes } = parseHeader(bytes, path);
    const stored = { header, headerBytes, channels: enabledChannels(header), shape: blockShape(header) };
    this.last = { bytes: bytes.subarray(0, headerBytes), stored };
    return stored;
  }
}
