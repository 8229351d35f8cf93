import { open } from "node:fs/promises";

/**
 * Writes a new file from chunks that are valid only until the next. The reader loads its next chunk during each
 * write, which is why a chunk goes in one call and not in the smaller parts of `fs.writeFile`.
 */
export async function writeChunks(path: string, chunks: AsyncIterable<ArrayBufferView>): Promise<void> {
  const file = await open(path, "wx");
  try {
    for await (const chunk of chunks) {
      const bytes = new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.byteLength);
      for (let done = 0; done < bytes.length; ) done += (await file.write(bytes, done)).bytesWritten;
    }
  } finally {
    await file.close();
  }
}
