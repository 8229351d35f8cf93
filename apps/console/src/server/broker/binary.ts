import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { promisify } from "node:util";
import { RigdeckError } from "@rigdeck/protocol";

const HOW_TO_GET_IT =
  'get it with "brew install nats-server", "scoop install nats-server" or from https://nats.io/download, and put it on PATH or in RIGDECK_NATS_SERVER';

/** Auth callout came with 2.10. */
function isRecentEnough(version: string): boolean {
  const [major = 0, minor = 0] = version.split(".").map(Number);
  return major > 2 || (major === 2 && minor >= 10);
}

/** The `nats-server` to run: the chosen one, else the one that came with Rigdeck, else the one on PATH. */
export async function findBroker(vendorFolder: string, chosen?: string): Promise<string> {
  // A package holds the program of the system that it was packed on, and may be installed on another.
  const name = process.platform === "win32" ? "nats-server.exe" : "nats-server";
  const vendored = join(vendorFolder, `${process.platform}-${process.arch}`, name);
  const binary = chosen ? resolve(chosen) : existsSync(vendored) ? vendored : "nats-server";
  const { stdout } = await promisify(execFile)(binary, ["--version"], { timeout: 20_000 }).catch((cause) => {
    const problem = binary === "nats-server" ? "No nats-server was found" : `${binary} cannot be run`;
    throw new RigdeckError("no-broker", `${problem}: ${HOW_TO_GET_IT}.`, { cause });
  });
  const version = /^nats-server: v(\S+)/.exec(stdout)?.[1];
  if (version && isRecentEnough(version)) return binary;
  const problem = version ? `is version ${version}, and 2.10 or later is needed` : "is not a nats-server";
  throw new RigdeckError("no-broker", `${binary} ${problem}: ${HOW_TO_GET_IT}.`);
}
