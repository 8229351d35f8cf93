import { type FileHandle, open } from "node:fs/promises";

const BUFFER_BYTES = 2 * 1024 * 1024;

/** Writes a new file from chunks that are valid only until the next. One buffer fills while the other is written. */
export async function writeChunks(path: string, chunks: AsyncIterable<ArrayBufferView>): Promise<void> {
  const file = await open(path, "wx");
  let [filling, spare] = [new Uint8Array(BUFFER_BYTES), new Uint8Array(BUFFER_BYTES)];
  let filled = 0;
  let writing = Promise.resolve();
  try {
    for await (const chunk of chunks) {
      for (let taken = 0; taken < chunk.byteLength; ) {
        const bytes = Math.min(chunk.byteLength - taken, BUFFER_BYTES - filled);
        filling.set(new Uint8Array(chunk.buffer, chunk.byteOffset + taken, bytes), filled);
        taken += bytes;
        filled += bytes;
        if (filled < BUFFER_BYTES) continue;
        await writing;
        writing = writeAll(file, filling);
        // Its failure is met at the next await; until then it must not count as unhandled.
        writing.catch(() => {});
        [filling, spare, filled] = [spare, filling, 0];
      }
    }
    await writing;
    await writeAll(file, filling.subarray(0, filled));
  } finally {
    await file.close();
  }
}

async function writeAll(file: FileHandle, bytes: Uint8Array): Promise<void> {
  for (let done = 0; done < bytes.length; ) done += (await file.write(bytes, done)).bytesWritten;
}
