import { PARTS_PATH, RigdeckError } from "@rigdeck/protocol";
import type { Identity } from "./identity.ts";

/** Shorter than the console waits for the answer to its command. */
const DEADLINE_MS = 50_000;

/** Brings the console a part of a file that it has asked for. Fails with `upload-failed`. */
export async function putPart(
  { consoleUrl, rig, secret }: Identity,
  partId: string,
  part: Buffer,
): Promise<void> {
  const failure = (reason: string, cause?: unknown) =>
    new RigdeckError("upload-failed", `${rig} could not send to ${consoleUrl}: ${reason}.`, { cause });
  const response = await fetch(new URL(`${PARTS_PATH}/${partId}`, consoleUrl), {
    method: "PUT",
    headers: { authorization: `Basic ${btoa(`${rig}:${secret}`)}` },
    body: part as Uint8Array<ArrayBuffer>,
    signal: AbortSignal.timeout(DEADLINE_MS),
  }).catch((cause: unknown) => {
    throw failure("check that the rig's computer can reach that address", cause);
  });
  await response.arrayBuffer();
  if (!response.ok) throw failure(`the answer was status ${response.status}`);
}
