import { open } from "node:fs/promises";
import { MAX_SIDE_FILE_BYTES } from "@rigdeck/formats";
import { codeOf, messageOf, RigdeckError } from "@rigdeck/protocol";

const CAUSES: Record<string, string> = {
  ENOENT: "there is no such file",
  EISDIR: "it is a folder",
  EACCES: "this user may not read it",
};

/** Reads a settings or options file, but only one byte past the limit, which its parser then refuses. */
export async function readSmallFile(path: string): Promise<Uint8Array> {
  try {
    await using file = await open(path);
    const parts = await file.createReadStream({ end: MAX_SIDE_FILE_BYTES, autoClose: false }).toArray();
    return Buffer.concat(parts);
  } catch (cause) {
    throw new RigdeckError(
      "unreadable",
      `Cannot read ${path}: ${CAUSES[codeOf(cause)] ?? messageOf(cause)}. Check the path.`,
      { cause },
    );
  }
}
