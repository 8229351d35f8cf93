import { randomInt } from "node:crypto";
import { hostname } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { connect, type NatsConnection } from "@nats-io/transport-node";
import {
  brokerTls,
  codeOf,
  DIRECTIONS_PATH,
  type Hello,
  messageOf,
  PROTOCOL,
  RigCredential,
  RigdeckError,
  subjects,
  Welcome,
} from "@rigdeck/protocol";
import type { Clock } from "../clock.ts";
import { AGENT_VERSION } from "../version.ts";
import { askConsole } from "./console-request.ts";
import type { Identity } from "./identity.ts";

const ANSWER_WITHIN_MS = 5000;
const ASK_THE_WAY_EVERY_MS = 5000;
/** After an outage both a rig and a copy of it dial again. The one that was kept out lets the other go first. */
const GIVE_WAY_MS = 3000;

const Directions = RigCredential.omit({ secret: true });

export interface DiallerParts {
  /** Changed in place when the broker has moved or the rig is renamed. */
  identity: Identity;
  bootId: string;
  clock: Clock;
  /** Keeps such a change for the next start. */
  saveIdentity(identity: Identity): Promise<void>;
}

/** Why the console will not have this rig. Unlike an outage, it takes a person to end it. */
export class Refusal extends RigdeckError {}

/** Finds a broker that lets the rig in, and a console there that welcomes it. */
export class Dialler {
  private readonly identity: Identity;
  /** Each try takes the next broker of a cluster, so the one that was just lost comes last. */
  private turn: number;
  private askedTheWayAtMs = -Infinity;
  private isSecond = false;
  private readonly closing = new AbortController();

  constructor(private readonly parts: DiallerParts) {
    this.identity = parts.identity;
    this.turn = randomInt(parts.identity.brokerUrls.length);
  }

  /** Fails with a `Refusal`, or with a sentence on what could not be reached. */
  async dial(): Promise<NatsConnection> {
    const connection = await this.reachAnyBroker().catch(async (error: unknown) => {
      if (await this.learnOfMove()) return this.reachAnyBroker();
      throw error;
    });
    // Before the hello, so that the console finds this agent present from the moment that it is welcomed.
    connection.subscribe(subjects.rollCall(this.identity.rig, this.parts.bootId), {
      callback: (error, message) => void (error ?? message.respond()),
    });
    await this.greet(connection).catch(async (error: unknown) => {
      await connection.close();
      throw error;
    });
    return connection;
  }

  /** Fails as `dial` does. */
  async greet(connection: NatsConnection): Promise<void> {
    const { bootId } = this.parts;
    if (this.isSecond) await sleep(GIVE_WAY_MS, undefined, { signal: this.closing.signal });
    const hello: Hello = { protocol: PROTOCOL, agentVersion: AGENT_VERSION, bootId, computer: hostname() };
    const welcome = await connection
      .request(subjects.hello(this.identity.rig), JSON.stringify(hello), { timeout: ANSWER_WITHIN_MS })
      .then((reply) => Welcome.parse(reply.json()))
      .catch((cause: unknown) => {
        throw new RigdeckError("unreachable", "The broker is there, but no console answers on it.", {
          cause,
        });
      });
    this.isSecond = !welcome.ok && welcome.code === "identity-in-use";
    if (!welcome.ok) throw new Refusal(welcome.code, welcome.message);
  }

  close(): void {
    this.closing.abort();
  }

  private async reachAnyBroker(): Promise<NatsConnection> {
    const { rig, secret, brokerUrls } = this.identity;
    for (let triesLeft = brokerUrls.length - 1; ; triesLeft--) {
      try {
        return await connect({
          servers: brokerUrls[this.turn++ % brokerUrls.length],
          tls: brokerTls(this.identity),
          name: rig,
          user: rig,
          pass: secret,
          inboxPrefix: subjects.inboxPrefix(rig),
          // The client's own reconnection would queue stale frames and give up while the console is down.
          reconnect: false,
          timeout: ANSWER_WITHIN_MS,
          // With another broker to turn to, a silent one is soon given up.
          pingInterval: brokerUrls.length > 1 ? 1000 : 2000,
          maxPingOut: 3,
        });
      } catch (cause) {
        if (triesLeft > 0 && !this.closing.signal.aborted) continue;
        const message = `The broker at ${brokerUrls.join(", ")} did not let this rig in (${messageOf(cause)}).`;
        throw new RigdeckError("unreachable", message, { cause });
      }
    }
  }

  /** Asks the console where its broker is now, which may have another port or have become a cluster, and the rig's name. */
  private async learnOfMove(): Promise<boolean> {
    const { identity, parts } = this;
    if (parts.clock.uptimeMs() < this.askedTheWayAtMs + ASK_THE_WAY_EVERY_MS) return false;
    this.askedTheWayAtMs = parts.clock.uptimeMs();
    const patience = { silenceMs: ANSWER_WITHIN_MS, signal: this.closing.signal };
    const told = await askConsole(identity, DIRECTIONS_PATH, Directions, patience).catch((error) => {
      if (codeOf(error) === "unauthorized") throw new Refusal("unauthorized", messageOf(error));
    });
    if (!told) return false;
    const { rig, brokerUrls, brokerAuthority } = told;
    const sameBroker =
      `${brokerUrls}` === `${identity.brokerUrls}` && brokerAuthority === identity.brokerAuthority;
    if (sameBroker && rig === identity.rig) return false;
    Object.assign(identity, { rig, brokerUrls, brokerAuthority });
    // If the disk cannot take it, the next start asks again.
    await parts.saveIdentity(identity).catch(() => {});
    return true;
  }
}
