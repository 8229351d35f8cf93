import { messageOf, PARTS_PATH, RigdeckError } from "@rigdeck/protocol";
import { z } from "zod";
import { askConsole, type ConsoleAccess } from "./console-request.ts";

/** Shorter than the console waits for the answer to its command. */
const SILENCE_MS = 30_000;

/** Brings the console a part of a file that it has asked for. Fails with `upload-failed`. */
export async function putPart(access: ConsoleAccess, partId: string, part: Buffer): Promise<void> {
  const request = { method: "PUT", body: part, silenceMs: SILENCE_MS };
  await askConsole(access, `${PARTS_PATH}/${partId}`, z.unknown(), request).catch((cause: unknown) => {
    // The console's own code, such as `not-found`, would be taken for news of the file.
    throw new RigdeckError("upload-failed", `${access.rig} could not upload. ${messageOf(cause)}`, { cause });
  });
}
