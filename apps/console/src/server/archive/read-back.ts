import { createHash } from "node:crypto";
import { constants, open } from "node:fs/promises";
import { codeOf } from "@rigdeck/protocol";

const PAGES_PER_READ = 16;

/** Reading past the cache needs aligned memory, and WebAssembly's is the only such that Node hands out. */
const spareBuffers: Uint8Array[] = [];

type Wait = (bytes: number) => Promise<void>;

async function hashWith(flags: number, path: string, wait: Wait): Promise<string> {
  const file = await open(path, flags);
  const buffer =
    spareBuffers.pop() ?? new Uint8Array(new WebAssembly.Memory({ initial: PAGES_PER_READ }).buffer);
  try {
    const hash = createHash("sha256");
    const { size } = await file.stat();
    for (let position = 0; position < size; ) {
      const { bytesRead } = await file.read(buffer, 0, buffer.length, position);
      if (bytesRead === 0) break;
      hash.update(buffer.subarray(0, bytesRead));
      position += bytesRead;
      await wait(bytesRead);
    }
    return hash.digest("hex");
  } finally {
    spareBuffers.push(buffer);
    await file.close();
  }
}

/**
 * The SHA-256 of a file as its disk holds it. A plain read of what was just written would only check this computer's
 * cache, so on Linux the cache is passed by wherever the file system allows. `wait` comes after each read.
 */
export async function readBack(path: string, wait: Wait): Promise<string> {
  const { O_RDONLY, O_DIRECT = 0 } = constants;
  try {
    return await hashWith(O_RDONLY | O_DIRECT, path, wait);
  } catch (error) {
    if (codeOf(error) !== "EINVAL") throw error;
    return hashWith(O_RDONLY, path, wait);
  }
}
