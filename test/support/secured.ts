import { readFileSync } from "node:fs";
import { join } from "node:path";
import { requestConsole } from "@rigdeck/rig-agent";
import { connectTo } from "../../apps/cli/src/client/api.ts";
import { rigdeck } from "./rigdeck.ts";

/** An admin's clients for a console that encrypts, which trust the authority in its data folder. */
export async function securedApi(consoleUrl: string, dataFolder: string) {
  const token = (await rigdeck(["token", "create", "--data", dataFolder])).stdout.trim();
  const consoleAuthority = readFileSync(join(dataFolder, "tls/authority.crt"), "utf8");
  const get = (path: string, init = {}) => requestConsole({ consoleUrl, consoleAuthority }, path, init);
  return { token, api: connectTo(consoleUrl, token, get), get };
}
