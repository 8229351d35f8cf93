import { createHash } from "node:crypto";
import { join } from "node:path";
import {
  decodeJoinToken,
  type Invitation,
  JOIN_PATH,
  type JoinRequest,
  PROTOCOL,
  RigCredential,
  RigdeckError,
} from "@rigdeck/protocol";
import { z } from "zod";
import { readJson, replaceJson } from "../store/small-file.ts";
import { AGENT_VERSION } from "../version.ts";
import { askConsole } from "./console-request.ts";
import { fetchAuthority } from "./pin.ts";

const JOIN_DEADLINE_MS = 10_000;
const OWNER_ONLY = 0o600;

/** Who this rig is in its lab. */
const Identity = z.object({
  version: z.literal(1),
  ...RigCredential.shape,
  consoleUrl: z.string(),
  consoleAuthority: z.string().optional(),
  /** A code works once, yet a service restarts with the same command line. */
  joinCodeSha256: z.string(),
});
export type Identity = z.infer<typeof Identity>;

async function trade({ consoleUrl, code, fingerprint }: Invitation) {
  const consoleAuthority = fingerprint && (await fetchAuthority(consoleUrl, fingerprint));
  const json: JoinRequest = { code, agentVersion: AGENT_VERSION, protocol: PROTOCOL };
  const request = { method: "POST", json, silenceMs: JOIN_DEADLINE_MS };
  const credential = await askConsole({ consoleUrl, consoleAuthority }, JOIN_PATH, RigCredential, request);
  return { ...credential, consoleUrl, consoleAuthority };
}

const pathIn = (dataFolder: string) => join(dataFolder, "identity.json");

export const saveIdentity = (dataFolder: string, identity: Identity) =>
  replaceJson(pathIn(dataFolder), identity, OWNER_ONLY);

/** The stored identity, or a new one if `joinToken` has not been used here before. */
export async function loadIdentity(dataFolder: string, joinToken?: string): Promise<Identity> {
  const stored = await readJson(pathIn(dataFolder), Identity);
  if (joinToken === undefined) {
    if (stored) return stored;
    const message = `${dataFolder} has not joined a lab yet: run "rigdeck rigs add NAME" and pass its token with --join.`;
    throw new RigdeckError("bad-value", message);
  }

  const invitation = decodeJoinToken(joinToken);
  const joinCodeSha256 = createHash("sha256").update(invitation.code).digest("hex");
  if (stored?.joinCodeSha256 === joinCodeSha256) return stored;
  const identity: Identity = { version: 1, ...(await trade(invitation)), joinCodeSha256 };
  await saveIdentity(dataFolder, identity);
  return identity;
}
