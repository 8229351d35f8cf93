import { existsSync, realpathSync } from "node:fs";
import { join, resolve } from "node:path";
import { RigdeckError } from "@rigdeck/protocol";
import { userName } from "../servers/surroundings.ts";
import { UsageError } from "../terminal/failure.ts";
import { printJson, warn } from "../terminal/output.ts";
import type { Service, ServiceManager, Step } from "./service.ts";
import { showSteps, takeSteps } from "./steps.ts";
import { systemd } from "./systemd.ts";
import { windows } from "./windows.ts";

export interface ServiceFlags {
  instance?: string;
  user?: string;
  manager?: "systemd" | "windows";
  dryRun?: boolean;
  json?: boolean;
}

/** The command that is to run, as it was typed and as it was understood. */
export interface Invocation {
  kind: Service["kind"];
  args: string[];
  flags: { data: string; logs?: string; join?: string };
}

function managerFor({ manager, dryRun }: ServiceFlags): ServiceManager {
  const hasSystemd = existsSync("/run/systemd/system");
  const own = process.platform === "win32" ? "windows" : hasSystemd ? "systemd" : undefined;
  if (!dryRun && (!own || (manager ?? own) !== own)) {
    const message = `This computer has no ${manager ?? "systemd"}: have its own service manager start "rigdeck service run" with the same arguments.`;
    throw new RigdeckError("no-service-manager", message);
  }
  return (manager ?? own) === "windows" ? windows : systemd;
}

function nameOf(kind: string, { instance }: ServiceFlags): string {
  if (instance === undefined) return `rigdeck-${kind}`;
  if (/^[\w-]{1,40}$/.test(instance)) return `rigdeck-${kind}-${instance}`;
  throw new UsageError("--instance must be 1 to 40 letters, digits and hyphens, like rig-2.");
}

function userOf({ user }: ServiceFlags): string {
  const { SUDO_USER, USERDOMAIN } = process.env;
  const chosen = user ?? SUDO_USER ?? (USERDOMAIN ? `${USERDOMAIN}\\${userName()}` : userName());
  if (chosen !== "root" || user) return chosen;
  throw new UsageError("A service should not run as root: name the owner of its data folder with --user.");
}

function describe({ kind, args, flags }: Invocation, serviceFlags: ServiceFlags): Service {
  const service = {
    name: nameOf(kind, serviceFlags),
    kind,
    user: userOf(serviceFlags),
    workingFolder: process.cwd(),
    node: process.execPath,
    script: realpathSync(process.argv[1]!),
    args: [kind, ...args],
    dataFolder: resolve(flags.data),
  };
  if (/\p{Cc}/u.test(Object.values(service).join()))
    throw new UsageError("A service's paths and arguments cannot hold line breaks: rename that folder.");
  // A service has no terminal for the admin's link, and everyone can read its command line, join token and all.
  if (flags.join || !existsSync(join(flags.data, kind === "agent" ? "identity.json" : "console.json"))) {
    const first = kind === "agent" ? "with its join token" : "to make the admin's account";
    const message = `Run the ${kind} by hand on ${service.dataFolder} first, ${first}. Then end it with Ctrl-C and install it${flags.join ? " without --join" : ""}.`;
    throw new UsageError(message);
  }
  return service;
}

function carryOut(
  steps: Step[],
  manager: ServiceManager,
  { dryRun, json }: ServiceFlags,
  done: string,
): void {
  if (!dryRun) takeSteps(steps, manager.howToElevate);
  if (json) printJson(steps);
  else if (dryRun) showSteps(steps);
  else console.log(done);
}

export function install(invocation: Invocation, flags: ServiceFlags): void {
  const manager = managerFor(flags);
  const service = describe(invocation, flags);
  const { name, user } = service;
  const variables = Object.keys(process.env).filter((key) =>
    /^(RIGDECK_(?!URL|TOKEN|FINGER)|NODE_EXTRA)/.test(key),
  );
  if (variables.length > 0) warn(`The service does not get this terminal's ${variables.join(", ")}.`);
  const done = `${name} runs as ${user}, and starts again after a crash or a reboot: see "${manager.statusCommand(name)}". If it ran before, it keeps its old flags until it is restarted.`;
  carryOut(manager.install(service), manager, flags, done);
}

export function uninstall(kind: string, flags: ServiceFlags): void {
  const manager = managerFor(flags);
  const name = nameOf(kind, flags);
  carryOut(
    manager.uninstall(name),
    manager,
    flags,
    `${name} is stopped and removed. Its data folder is kept.`,
  );
}
