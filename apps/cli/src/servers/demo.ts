import { once } from "node:events";
import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { type ConsoleOptions, type RunningConsole, startConsole } from "@rigdeck/console";
import { codeOf, formatCount, messageOf, RigdeckError } from "@rigdeck/protocol";
import { type Api, connectTo } from "../client/api.ts";
import { interruptSignal } from "../terminal/interrupt.ts";
import { printJson, warn } from "../terminal/output.ts";
import { DEFAULT_PORT } from "./defaults.ts";
import { DemoRig } from "./demo-rig.ts";
import { recordExamples } from "./demo-sessions.ts";
import { surroundings, userName } from "./surroundings.ts";

const CHANNELS = [32, 64, 256];
const RATE_HZ = 30_000;
const ONLINE_WITHIN_MS = 120_000;

interface Options {
  data: string;
  port?: number;
  rigs: number;
  signal: string;
  examples: boolean;
  json?: boolean;
}

const isReplay = (signal: string) => signal !== "neural" && signal !== "counter";

function startDemoConsole({ data, port }: Options): Promise<RunningConsole> {
  // Its rigs join anew at each start, so any port will do for the broker.
  const log: ConsoleOptions["log"] = (message, details) => {
    if (details?.level !== "info") surroundings.log(message);
  };
  const options = { ...surroundings, log, dataFolder: data, host: "127.0.0.1", brokerPort: 0 };
  return startConsole({ ...options, port: port ?? DEFAULT_PORT }).catch((error: unknown) => {
    if (port !== undefined || codeOf(error) !== "port-in-use") throw error;
    return startConsole({ ...options, port: 0 });
  });
}

async function agentArguments(api: Api, name: string, channels: number, { data, signal }: Options) {
  const folder = resolve(data, "rigs", name);
  const { joinToken } = await api.rigs.add.mutate({ name, replace: true });
  // A replay brings its own rate, and a rig that has run before keeps the one that it was last given.
  const hasRun = (await api.rigs.list.query()).some((rig) => rig.name === name && rig.status);
  const rate = isReplay(signal) || hasRun ? [] : ["--rate", String(RATE_HZ)];
  return ["--data", folder, "--join", joinToken, "--emulate", String(channels), "--signal", signal, ...rate];
}

async function untilOnline(api: Api, rigs: DemoRig[], signal: AbortSignal): Promise<void> {
  const deadlineMs = performance.now() + ONLINE_WITHIN_MS;
  while (!signal.aborted) {
    const online = (await api.rigs.list.query()).filter((rig) => rig.online).map((rig) => rig.name);
    const missing = rigs.find((rig) => !online.includes(rig.name));
    if (!missing) return;
    if (performance.now() > deadlineMs) {
      throw new RigdeckError("rig-failed", `${missing.name} did not come online: try fewer with --rigs.`);
    }
    await Promise.race([sleep(100), ...rigs.map((rig) => rig.failure)]);
  }
}

function announce(url: string, signInUrl: string, token: string, { rigs, data, json }: Options): void {
  if (json) {
    printJson({ url, signInUrl, token });
    return;
  }
  const setVariables =
    process.platform === "win32"
      ? `$env:RIGDECK_URL="${url}"; $env:RIGDECK_TOKEN="${token}"`
      : `export RIGDECK_URL=${url} RIGDECK_TOKEN=${token}`;
  console.log(
    `Rigdeck is running with ${formatCount(rigs, "emulated rig")}. Open this link:\n\n  ${signInUrl}\n`,
  );
  console.log(`To control it from another terminal:\n\n  ${setVariables}\n`);
  console.log(`Recordings go to ${join(resolve(data), "rigs")}. Ctrl-C ends everything.`);
}

export async function runDemo(options: Options): Promise<void> {
  if (isReplay(options.signal) && !existsSync(options.signal)) {
    const message = `There is no ${options.signal}: give --signal neural, counter, or the path of an Intan recording.`;
    throw new RigdeckError("bad-value", message);
  }
  const interrupt = interruptSignal();
  const interrupted = once(interrupt, "abort");
  const lab = await startDemoConsole(options);
  const rigs: DemoRig[] = [];
  try {
    if (process.stderr.isTTY) console.error("Starting the rigs…");
    const admin = { name: userName(), role: "admin" } as const;
    const token = lab.createToken(admin);
    const api = connectTo(lab.url, token);
    const isFirstStart = (await api.rigs.list.query()).length === 0;
    for (let index = 0; index < options.rigs && !interrupt.aborted; index++) {
      const name = `rig-${index + 1}`;
      rigs.push(
        new DemoRig(name, await agentArguments(api, name, CHANNELS[index % CHANNELS.length]!, options)),
      );
    }
    await untilOnline(api, rigs, interrupt);
    if (isFirstStart && options.examples && rigs.length > 0 && !interrupt.aborted) {
      await recordExamples(
        api,
        rigs.map(({ name }) => name),
        interrupt,
      ).catch((error: unknown) => {
        if (!interrupt.aborted) warn(`The example sessions were not all recorded. ${messageOf(error)}`);
      });
    }
    if (interrupt.aborted) return;
    for (const rig of rigs) rig.showMessages();
    announce(lab.url, lab.createSignInUrl(admin), token, options);
    await interrupted;
  } catch (error) {
    // Ctrl-C reaches the rigs too, and one that is still starting just ends.
    if (!interrupt.aborted) throw error;
  } finally {
    // The rigs go first, so that their last events still reach the catalog.
    await Promise.all(rigs.map((rig) => rig.stop()));
    await lab.close();
  }
}
