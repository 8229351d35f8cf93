import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { jetstreamManager } from "@nats-io/jetstream";
import type { NatsConnection } from "@nats-io/transport-node";
import { type BrokerDirections, isCertificateError, messageOf, RigdeckError } from "@rigdeck/protocol";
import type { Cleanups } from "../cleanups.ts";
import type { Log } from "../log.ts";
import type { Registry } from "../rigs/registry.ts";
import { type LabState, saveLabState } from "../storage/lab-state.ts";
import type { Certificates } from "../tls/certificates.ts";
import { asSeenFrom, hostOf, isLoopback, ownAuthority } from "./addresses.ts";
import { findBroker } from "./binary.ts";
import { answerCallouts } from "./callout.ts";
import { ACCESS_FILE, issuerOf, USERS, writeBrokerConfig } from "./config.ts";
import { disconnectRig } from "./disconnect.ts";
import { chooseBrokerPort } from "./port.ts";
import { signIn } from "./sign-in.ts";
import { Supervisor } from "./supervisor.ts";

const ELECTION_WITHIN_MS = 30_000;

export type BrokerChoice = { secure: boolean; publicUrls?: string[] } & (
  | { kind: "own"; host: string; port?: number; vendorFolder: string; binary?: string }
  | { kind: "outside"; urls: string[] }
);

export interface Broker {
  nats: NatsConnection;
  urls: string[];
  /** For a rig that knows the console by this address. */
  directionsFrom(consoleUrl: string): BrokerDirections;
  /** Makes a rig sign in again. An open broker cannot tell rigs apart, so there it does nothing. */
  disconnect(rig: string): Promise<void>;
}

interface Surroundings {
  dataFolder: string;
  state: LabState;
  /** There, if the choice is `secure`. */
  certificates: Certificates | undefined;
  registry: Registry;
  cleanups: Cleanups;
  log: Log;
}

const folderIn = (dataFolder: string) => join(dataFolder, "broker");

async function startOwn(choice: BrokerChoice & { kind: "own" }, around: Surroundings): Promise<string> {
  const { dataFolder, state, cleanups, log } = around;
  const { host } = choice;
  const binary = await findBroker(choice.vendorFolder, choice.binary);
  const port = await chooseBrokerPort({ host, asked: choice.port, remembered: state.brokerPort });
  const supervisor = new Supervisor({ binary, folder: folderIn(dataFolder), host, port }, log);
  cleanups.add(() => supervisor.stop());
  await supervisor.start();
  saveLabState(dataFolder, { ...state, brokerPort: port });
  return `${choice.secure ? "tls" : "nats"}://${ownAuthority(host, port)}`;
}

/** A cluster that has just started takes some seconds to elect its leader. */
async function untilJetStream(nats: NatsConnection, urls: string[]): Promise<void> {
  const failure = (problem: string) =>
    new RigdeckError("no-broker", `The broker at ${urls.join(", ")} ${problem}.`);
  if (!nats.info?.jetstream) throw failure("runs without JetStream: start it with -js");
  if (!nats.info.cluster) return;
  const manager = await jetstreamManager(nats, { checkAPI: false, timeout: 1000 });
  const isReady = () =>
    manager.streams
      .names()
      .next()
      .then(Boolean, () => false);
  for (const deadlineMs = performance.now() + ELECTION_WITHIN_MS; !(await isReady()); await sleep(200)) {
    if (performance.now() > deadlineMs) throw failure("has no leader: start more than half of its nodes");
  }
}

/** Starts the broker or finds the outside one, connects to it, and begins to let rigs in. */
export async function openBroker(choice: BrokerChoice, around: Surroundings): Promise<Broker> {
  const { dataFolder, state, registry, cleanups, log } = around;
  const certificates = choice.secure ? around.certificates : undefined;
  const accessFile = join(folderIn(dataFolder), ACCESS_FILE);
  const configure = () =>
    writeBrokerConfig(folderIn(dataFolder), {
      state,
      store: ".",
      certificates: certificates && { pinned: certificates.forPinned, given: certificates.given },
    });
  configure();
  const urls = choice.kind === "own" ? [await startOwn(choice, around)] : choice.urls;

  let brokerAuthority = certificates?.authority.certificate;
  const connectAs = async (user: string) => {
    const directions = { brokerUrls: urls, brokerAuthority };
    const connection = await signIn(directions, { user, pass: state.brokerPassword }, accessFile);
    cleanups.add(() => connection.close());
    return connection;
  };
  const nats = await connectAs(USERS.lab).catch((error: RigdeckError) => {
    if (choice.kind === "own" || !isCertificateError(error.cause)) throw error;
    // Whoever runs it has given it a certificate of their own.
    brokerAuthority = undefined;
    return connectAs(USERS.lab);
  });
  await untilJetStream(nats, urls);
  const directionsFrom = (consoleUrl: string) => ({
    brokerUrls: choice.publicUrls ?? urls.map((url) => asSeenFrom(new URL(consoleUrl).hostname, url)),
    brokerAuthority,
  });
  if (!choice.secure && !urls.map(hostOf).every(isLoopback))
    log(
      'Nothing to or from the broker is encrypted: configure it with "rigdeck broker-config", and use tls://.',
    );
  if (!nats.info?.auth_required) {
    log(
      `The broker asks for no credential, so whoever reaches it can watch and command every rig: include ${accessFile} in its configuration.`,
    );
    return { nats, urls, directionsFrom, disconnect: async () => {} };
  }

  const callout = await connectAs(USERS.callout);
  answerCallouts({ callout, issuer: issuerOf(state), registry, log });
  await callout.flush();
  const system = await connectAs(USERS.system);
  if (choice.kind === "own" && certificates?.given) {
    certificates.on("renewed", () => {
      configure();
      system
        .request(`$SYS.REQ.SERVER.${system.info?.server_id}.RELOAD`)
        .catch((error) => log(`The broker keeps the old certificate until it restarts: ${messageOf(error)}`));
    });
  }
  const disconnect = (rig: string) =>
    disconnectRig(system, rig).catch((error) =>
      log(`The old ${rig} may still be connected: ${messageOf(error)}`),
    );
  return { nats, urls, directionsFrom, disconnect };
}
