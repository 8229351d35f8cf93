import { type ChildProcess, spawn } from "node:child_process";
import { randomInt } from "node:crypto";
import { once } from "node:events";
import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { createServer } from "node:net";
import { delimiter, dirname, join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { parse } from "yaml";
import { findBroker } from "../../apps/console/src/server/broker/binary.ts";
import { temporaryFolder } from "./lab-process.ts";
import { securedApi } from "./secured.ts";

const root = resolve(import.meta.dirname, "../..");

export async function until(what: string, holds: () => Promise<unknown>) {
  for (const deadline = Date.now() + 60_000; !(await holds().catch(() => false)); await sleep(100)) {
    if (Date.now() > deadline) throw new Error(`Gave up waiting for ${what}.`);
  }
}

/** The services of these files in infra/, merged as Compose merges the keys that they use. */
function readServices(files: string[]) {
  const services = {};
  const merge = (base = {}, more) => ({
    ...base,
    ...more,
    environment: { ...base.environment, ...more.environment },
    volumes: [...(base.volumes ?? []), ...(more.volumes ?? [])],
  });
  for (const file of files) {
    const yaml = parse(readFileSync(join(root, "infra", file), "utf8"), { merge: true, logLevel: "error" });
    for (const [name, service] of Object.entries(yaml.services))
      services[name] = merge(services[service.extends?.service ?? name], service);
  }
  return services;
}

/** A port that is free for the console, with the next three and those that brokers derive from them. */
async function freePorts(): Promise<number> {
  const first = randomInt(10_000, 15_000);
  for (const port of [0, 2000, 4000].flatMap((offset) => [0, 1, 2, 3].map((n) => first + offset + n))) {
    const probe = createServer().listen(port, "127.0.0.1");
    if (!(await once(probe, "listening").catch(() => false))) return freePorts();
    await once(probe.close(), "close");
  }
  return first;
}

/**
 * Runs the compose files' own commands and environment as plain processes. Each volume becomes a folder,
 * and each container's address a port on loopback.
 */
export async function composeLab(files: string[]) {
  const { folder, remove } = temporaryFolder();
  const services = readServices(files);
  const port = await freePorts();
  const brokers = Object.keys(services).filter((name) => name.startsWith("nats-"));
  const portOf = (broker: string) => port + Number(broker.slice(5));
  const bin = join(folder, "bin");
  mkdirSync(bin);
  symlinkSync(join(root, "bin/rigdeck.js"), join(bin, "rigdeck"));
  const PATH = [bin, dirname(await findBroker(join(root, "dist/vendor"))), process.env.PATH].join(delimiter);
  const running = new Map<string, { child: ChildProcess; exited: Promise<unknown[]> }>();
  let output = "";

  function start(name: string) {
    const { entrypoint = [], command, environment, volumes, working_dir } = services[name];
    const container = join(folder, "containers", name);
    const mounts = Object.fromEntries(volumes.map((volume) => volume.split(":").reverse()));
    for (const [target, volume] of Object.entries(mounts)) {
      mkdirSync(join(folder, volume), { recursive: true });
      mkdirSync(dirname(container + target), { recursive: true });
      if (!running.has(name)) symlinkSync(join(folder, volume), container + target);
    }
    const here = (value: string) =>
      value
        .replace(/^\//, `${container}/`)
        .replace(/\$\{LAB_HOST[^}]*\}:4700/g, `127.0.0.1:${port}`)
        .replace(/\$\{LAB_HOST\}:(\d+)/g, (_, published) => `127.0.0.1:${port + 1 + (published - 4222)}`)
        .replace(/(nats-\d):4222/g, (_, broker) => `127.0.0.1:${portOf(broker)}`)
        .replace(/\$\{\w+:-\}/, "");
    const variables = Object.entries(environment).map(([key, value]) => [key, here(value)]);
    // The image listens everywhere, which encrypts; a test stays on loopback.
    const env = { PATH, RIGDECK_PORT: `${port}`, RIGDECK_TLS: "on", ...Object.fromEntries(variables) };
    const [program, ...args] = [...entrypoint, ...command].map((arg) => arg.replaceAll("$$", "$"));
    const child = spawn(program, args, { env, cwd: working_dir ? here(working_dir) : container });
    for (const stream of [child.stdout, child.stderr])
      stream.on("data", (text) => (output += `${name}: ${text}`));
    running.set(name, { child, exited: once(child, "exit") });
    return running.get(name)!.exited;
  }

  async function signal(name: string, sent: NodeJS.Signals) {
    const { child, exited } = running.get(name)!;
    child.kill(sent);
    if (sent !== "SIGSTOP") return (await exited)[0];
  }

  const monitor = (broker: string, path: string) => fetch(`http://127.0.0.1:${portOf(broker) + 4000}${path}`);
  const healthPath = services["nats-1"].healthcheck.test.at(-1).replace("http://127.0.0.1:8222", "");

  async function up(rigs: string[]) {
    if ((await start("broker-config"))[0] !== 0) throw new Error("broker-config failed.");
    for (const broker of brokers) void start(broker);
    for (const broker of brokers) await until(broker, async () => (await monitor(broker, healthPath)).ok);
    void start("console");
    await until("the console", async () => output.includes("The console is at"));
    const { api } = await securedApi(`https://127.0.0.1:${port}`, join(folder, "console"));
    for (const rig of rigs) void start(rig);
    const online = async () => (await api.rigs.list.query()).filter((rig) => rig.online);
    await until("the rigs", async () => (await online()).length === rigs.length);
    return api;
  }

  return {
    brokers,
    up: (rigs: string[]) =>
      up(rigs).catch((error) => Promise.reject(new Error(`${error.message}\n${output}`))),
    start,
    signal,
    monitor,
    folderOf: (volume: string) => join(folder, volume),
    async close() {
      await Promise.all([...running.keys()].map((name) => signal(name, "SIGKILL")));
      remove();
    },
  };
}
