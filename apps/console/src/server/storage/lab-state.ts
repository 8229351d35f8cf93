import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { createAccount } from "@nats-io/nkeys";
import { Id, newId, RigdeckError } from "@rigdeck/protocol";
import { z } from "zod";
import { newSecret } from "../access/secrets.ts";
import { parseMessage } from "../parse-message.ts";
import { writePrivateFile } from "./data-folder.ts";

/** What the console must keep apart from its catalog, so that restoring one does not change its broker. */
const LabState = z.object({
  version: z.literal(1),
  labId: Id,
  brokerPort: z.int().nullable().describe("The one that rigs were told when they joined"),
  brokerPassword: z.string().regex(/^[\w-]+$/),
  issuerSeed: z.string().describe("Signs the permissions of rigs"),
});
export type LabState = z.infer<typeof LabState>;

const pathIn = (folder: string) => join(folder, "console.json");

export function saveLabState(folder: string, state: LabState): void {
  writePrivateFile(pathIn(folder), `${JSON.stringify(state, null, 2)}\n`);
}

/** The folder's state, made on first use. Fails with `bad-state`. */
export function loadLabState(folder: string): LabState {
  const path = pathIn(folder);
  if (!existsSync(path)) {
    const issuerSeed = new TextDecoder().decode(createAccount().getSeed());
    const brokerPassword = newSecret("broker");
    saveLabState(folder, { version: 1, labId: newId(), brokerPort: null, brokerPassword, issuerSeed });
  }
  const state = parseMessage(LabState, readFileSync(path, "utf8"));
  if (state) return state;
  const message = `${path} is damaged or from a newer Rigdeck: restore it, or delete it and give the port that the rigs know with --broker-port.`;
  throw new RigdeckError("bad-state", message);
}
