import { join } from "node:path";
import { fromSeed } from "@nats-io/nkeys";
import { AuthorizationError, connect, type NatsConnection } from "@nats-io/transport-node";
import { messageOf, RigdeckError } from "@rigdeck/protocol";
import type { Cleanups } from "../cleanups.ts";
import type { Log } from "../log.ts";
import type { Registry } from "../rigs/registry.ts";
import { type LabState, saveLabState } from "../storage/lab-state.ts";
import { ownAuthority } from "./addresses.ts";
import { findBroker } from "./binary.ts";
import { answerCallouts } from "./callout.ts";
import { ACCESS_FILE, USERS, writeBrokerConfig } from "./config.ts";
import { disconnectRig } from "./disconnect.ts";
import { chooseBrokerPort } from "./port.ts";
import { Supervisor } from "./supervisor.ts";

export type BrokerChoice =
  | { kind: "own"; host: string; port?: number; vendorFolder: string; binary?: string }
  | { kind: "outside"; urls: string[] };

export interface Broker {
  nats: NatsConnection;
  urls: string[];
  /** Makes a rig sign in again. An open broker cannot tell rigs apart, so there it does nothing. */
  disconnect(rig: string): Promise<void>;
}

interface Surroundings {
  dataFolder: string;
  state: LabState;
  registry: Registry;
  cleanups: Cleanups;
  log: Log;
}

const folderIn = (dataFolder: string) => join(dataFolder, "broker");

async function startOwn(choice: BrokerChoice & { kind: "own" }, around: Surroundings): Promise<string> {
  const { dataFolder, state, cleanups, log } = around;
  const { host } = choice;
  const binary = await findBroker(choice.vendorFolder, choice.binary);
  const port = await chooseBrokerPort({ host, asked: choice.port, remembered: state.brokerPort }, log);
  const supervisor = new Supervisor({ binary, folder: folderIn(dataFolder), host, port }, log);
  cleanups.add(() => supervisor.stop());
  await supervisor.start();
  saveLabState(dataFolder, { ...state, brokerPort: port });
  return `nats://${ownAuthority(host, port)}`;
}

async function signIn(urls: string[], user: string, around: Surroundings): Promise<NatsConnection> {
  const connection = await connect({
    servers: urls,
    name: "rigdeck console",
    user,
    pass: around.state.brokerPassword,
    timeout: 10_000,
    pingInterval: 5000,
    maxReconnectAttempts: -1,
    reconnectTimeWait: 200,
    ignoreAuthErrorAbort: true,
    // Otherwise each request would capture a stack trace.
    noAsyncTraces: true,
  }).catch((cause: unknown) => {
    const advice =
      cause instanceof AuthorizationError
        ? `refused the console: include ${join(folderIn(around.dataFolder), ACCESS_FILE)} in its configuration`
        : `cannot be reached (${messageOf(cause)}): start it, or leave out --broker to run the console's own`;
    throw new RigdeckError("no-broker", `The broker at ${urls.join(", ")} ${advice}.`, { cause });
  });
  around.cleanups.add(() => connection.close());
  return connection;
}

/** Starts the broker or finds the outside one, connects to it, and begins to let rigs in. */
export async function openBroker(choice: BrokerChoice, around: Surroundings): Promise<Broker> {
  const { dataFolder, state, registry, log } = around;
  const issuer = fromSeed(new TextEncoder().encode(state.issuerSeed));
  writeBrokerConfig(folderIn(dataFolder), issuer.getPublicKey(), state.brokerPassword);
  const urls = choice.kind === "own" ? [await startOwn(choice, around)] : choice.urls;

  const nats = await signIn(urls, USERS.lab, around);
  if (!nats.info?.jetstream) {
    const message = `The broker at ${urls.join(", ")} runs without JetStream: start it with -js.`;
    throw new RigdeckError("no-broker", message);
  }
  if (!nats.info.auth_required) {
    log(
      `The broker asks for no credential, so whoever reaches it can watch and command every rig: include ${join(folderIn(dataFolder), ACCESS_FILE)} in its configuration.`,
    );
    return { nats, urls, disconnect: async () => {} };
  }
  const callout = await signIn(urls, USERS.callout, around);
  answerCallouts({ callout, issuer, registry, log });
  await callout.flush();
  const system = await signIn(urls, USERS.system, around);
  const disconnect = (rig: string) =>
    disconnectRig(system, rig).catch((error) =>
      log(`The old ${rig} may still be connected: ${messageOf(error)}`),
    );
  return { nats, urls, disconnect };
}
