import { createReadStream } from "node:fs";
import { buffer } from "node:stream/consumers";
import { MAX_SIDE_FILE_BYTES, type ProbeFileSite, readProbeMap } from "@rigdeck/formats";
import { codeOf, RigdeckError } from "@rigdeck/protocol";

export async function readProbeFile(path: string): Promise<ProbeFileSite[]> {
  // One byte past the limit is enough for the refusal.
  const bytes = await buffer(createReadStream(path, { end: MAX_SIDE_FILE_BYTES })).catch((cause: unknown) => {
    throw new RigdeckError(
      "not-found",
      `Cannot read the probe file ${path} (${codeOf(cause)}); check the path.`,
      { cause },
    );
  });
  return readProbeMap(bytes);
}
