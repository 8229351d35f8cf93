import { readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { AppRouter, Role } from "@rigdeck/console";
import { createTRPCClient, createWSClient, httpLink, splitLink, wsLink } from "@trpc/client";
import { onTestFinished } from "vitest";
import { WebSocket } from "ws";
import { LabProcess, temporaryFolder } from "./lab-process.ts";
import { type LightRigOptions, startLightRig } from "./light-rig.ts";
import { rigdeck } from "./rigdeck.ts";

export interface AgentOptions {
  /** Default 32. */
  channels?: number;
  /** `neural`, `counter` or a recording's path. */
  signal?: string;
  /** More flags for `rigdeck agent`, given at its first start only, like `["--rate", "30000"]`. */
  args?: string[];
}

export type Lab = Awaited<ReturnType<typeof startLab>>;

/**
 * A real console with its broker, from the built CLI, in a folder of its own. Call `close` at the end;
 * within one test, `labForTest` does that for you.
 */
export async function startLab(consoleArgs: string[] = []) {
  const { folder, remove } = temporaryFolder();
  const dataFolder = join(folder, "console");
  const closers: (() => unknown)[] = [remove];
  async function close() {
    for (const closer of closers.splice(0).reverse()) await closer();
  }

  const server = new LabProcess(["console", "--data", dataFolder, ...consoleArgs]);
  closers.push(() => server.stop());
  const { url, brokerUrls } = await server.start(["--port", "0"]).catch(async (error) => {
    await close();
    throw error;
  });

  async function createToken(role: Role, name: string = role): Promise<string> {
    const made = await rigdeck(["token", "create", "--data", dataFolder, "--role", role, "--name", name]);
    if (made.code !== 0) throw new Error(made.stderr);
    return made.stdout.trim();
  }

  /** A typed client. Subscriptions go over a WebSocket, which opens with the first of them. */
  function clientFor(token: string) {
    const headers = { authorization: `Bearer ${token}` };
    class SignedSocket extends WebSocket {
      constructor(address: string) {
        super(address, { headers });
      }
    }
    const sockets = createWSClient({
      url: `${url.replace("http", "ws")}/api/trpc`,
      WebSocket: SignedSocket as never,
      lazy: { enabled: true, closeMs: 0 },
    });
    closers.push(() => void sockets.close());
    const link = splitLink<AppRouter>({
      condition: (operation) => operation.type === "subscription",
      true: wsLink({ client: sockets }),
      false: httpLink({ url: `${url}/api/trpc`, headers }),
    });
    return createTRPCClient<AppRouter>({ links: [link] });
  }

  const token = await createToken("admin");
  const api = clientFor(token);
  const env = { RIGDECK_URL: url as string, RIGDECK_TOKEN: token };

  /** Waits until the console hears the rig, or has noticed its silence. */
  async function untilOnline(name: string, online = true) {
    for (const deadline = Date.now() + 60_000; Date.now() < deadline; await sleep(50)) {
      const rigs = await api.rigs.list.query();
      if (rigs.find((rig) => rig.name === name)?.online === online) return;
    }
    throw new Error(`${name} did not go ${online ? "online" : "offline"}.\n${server.stderr}`);
  }

  /** A real agent on an emulated board, online when this returns. */
  async function addRig(name: string, { channels = 32, signal = "neural", args = [] }: AgentOptions = {}) {
    const data = join(folder, name);
    const agent = new LabProcess([
      "agent",
      "--data",
      data,
      "--emulate",
      String(channels),
      "--signal",
      signal,
    ]);
    closers.push(() => agent.stop());
    const start = async (more: string[] = []) => {
      await agent.start(more);
      await untilOnline(name);
    };
    await start(["--join", (await api.rigs.add.mutate({ name })).joinToken, ...args]);
    return {
      name,
      dataFolder: data,
      process: agent,
      start,
      kill: () => agent.kill(),
      stop: () => agent.stop(),
    };
  }

  /** A rig without board or files, in this process. */
  async function addLightRig(name: string, options?: LightRigOptions) {
    const rig = await startLightRig((await api.rigs.add.mutate({ name })).joinToken, options);
    closers.push(() => rig.close());
    await untilOnline(name);
    return rig;
  }

  const brokerPid = () => Number(readFileSync(join(dataFolder, "broker/nats-server.pid"), "utf8"));

  return {
    url: url as string,
    brokerUrls: brokerUrls as string[],
    /** For anything else that the test writes. */
    folder,
    dataFolder,
    /** Of an admin named `admin`, as are `api`, `signInUrl` and `cli`. */
    token,
    api,
    signInUrl: `${url}/api/sign-in?token=${token}`,
    signInUrlFor: (other: string) => `${url}/api/sign-in?token=${other}`,
    env,
    cli: (...args: string[]) => rigdeck(args, env),
    createToken,
    clientFor,
    addRig,
    addLightRig,
    untilOnline,
    console: server,
    /** With SIGKILL. Its broker ends with it. */
    killConsole: () => server.kill(),
    /** At the same address, after `killConsole` or `console.stop`. */
    startConsole: () => server.start(["--port", new URL(url).port]),
    brokerPid,
    /** With SIGKILL. The console starts another. */
    killBroker: () => process.kill(brokerPid(), "SIGKILL"),
    close,
  };
}

/** A lab that closes when the calling test ends. */
export async function labForTest(consoleArgs?: string[]) {
  const lab = await startLab(consoleArgs);
  onTestFinished(lab.close);
  return lab;
}
