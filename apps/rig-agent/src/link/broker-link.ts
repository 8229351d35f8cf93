import { jetstream } from "@nats-io/jetstream";
import { connect, type NatsConnection } from "@nats-io/transport-node";
import {
  ClockReading,
  EVENTS_STREAM,
  messageOf,
  type RigEvent,
  type RigHealth,
  type RigStatus,
  subjects,
} from "@rigdeck/protocol";
import { atMost, type Clock, every } from "../clock.ts";
import type { LabClock } from "../timing/lab-clock.ts";
import type { CommandGate } from "./command-gate.ts";
import type { Identity } from "./identity.ts";
import type { Outbox } from "./outbox.ts";
import { watchPlan } from "./plan-watch.ts";

const RETRY_MS = 1000;
const ACK_DEADLINE_MS = 3000;
const FAREWELL_DEADLINE_MS = 2000;

export interface LinkParts {
  identity: Identity;
  outbox: Outbox;
  gate: CommandGate;
  clock: Clock;
  labClock: LabClock;
  onPlan(json: string): Promise<void>;
  /** Hears each time the link comes up, and once why it is down. */
  onChange(state: { up: true } | { up: false; reason: string }): void;
}

/**
 * The rig's one connection, which it dials and keeps dialling. Nothing waits for it: while it is down,
 * status, health and frames are dropped, and events stay in the outbox.
 */
export class BrokerLink {
  private connection: NatsConnection | undefined;
  private watchingPlanOn: NatsConnection | undefined;
  private downReason: string | undefined;
  private delivering: Promise<void> | undefined;
  private dialling = false;
  private closed = false;
  private readonly stopRetrying: () => void;

  constructor(private readonly parts: LinkParts) {
    parts.outbox.onAdded = () => void this.deliverEvents();
    this.stopRetrying = every(
      parts.clock,
      RETRY_MS,
      () => void (this.connection ? this.keepUp(this.connection) : this.dial()),
    );
    void this.dial();
  }

  publishStatus(status: RigStatus): void {
    this.publish(subjects.status(this.parts.identity.rig), JSON.stringify(status));
  }

  publishHealth(health: RigHealth): void {
    this.publish(subjects.health(this.parts.identity.rig), JSON.stringify(health));
  }

  publishFrame(viewId: string, frame: Uint8Array): void {
    this.publish(subjects.frames(this.parts.identity.rig, viewId), frame);
  }

  /** Gives the last events a moment to leave. */
  async close(): Promise<void> {
    this.closed = true;
    this.stopRetrying();
    const lastEvents = async () => {
      await this.delivering;
      await this.deliverEvents();
    };
    await atMost(this.parts.clock, FAREWELL_DEADLINE_MS, lastEvents());
    await this.connection?.close();
  }

  /** A broker that stops reading is found out by the pings within seconds, which bounds what piles up here. */
  private publish(subject: string, payload: string | Uint8Array): void {
    if (this.connection && !this.connection.isClosed()) this.connection.publish(subject, payload);
  }

  private async dial(): Promise<void> {
    if (this.dialling) return;
    this.dialling = true;
    const { rig, secret, brokerUrls } = this.parts.identity;
    try {
      const connection = await connect({
        servers: brokerUrls,
        name: rig,
        user: rig,
        pass: secret,
        inboxPrefix: subjects.inboxPrefix(rig),
        // The client's own reconnection would queue stale frames and give up while the console is down.
        reconnect: false,
        timeout: 5000,
        pingInterval: 2000,
        maxPingOut: 3,
      });
      if (this.closed) await connection.close();
      else this.adopt(connection);
    } catch (error) {
      this.goDown(`The broker at ${brokerUrls.join(", ")} did not let this rig in (${messageOf(error)}).`);
    } finally {
      this.dialling = false;
    }
  }

  private adopt(connection: NatsConnection): void {
    connection.subscribe(subjects.commands(this.parts.identity.rig), {
      callback: (error, message) => {
        if (error) return;
        void this.parts.gate.answer(message.string()).then((reply) => {
          if (!connection.isClosed()) message.respond(JSON.stringify(reply));
        });
      },
    });
    void connection.closed().then((error) => {
      this.connection = undefined;
      this.goDown(`The connection to the broker ended${error ? ` (${error.message})` : ""}.`);
    });
    this.connection = connection;
    this.downReason = undefined;
    this.parts.onChange({ up: true });
    this.keepUp(connection);
  }

  /** Each second while connected. Whatever fails here is tried again at the next. */
  private keepUp(connection: NatsConnection): void {
    const { identity, labClock, onPlan } = this.parts;
    void this.deliverEvents();
    const askTime = async () => {
      const reply = await connection.request(subjects.clock(identity.rig), "", { timeout: ACK_DEADLINE_MS });
      return ClockReading.parse(reply.json()).utcMs;
    };
    labClock.exchange(askTime).catch(() => {});
    if (this.watchingPlanOn === connection) return;
    this.watchingPlanOn = connection;
    void watchPlan(connection, identity.rig, onPlan)
      .catch(() => {})
      .finally(() => {
        if (this.watchingPlanOn === connection) this.watchingPlanOn = undefined;
      });
  }

  private goDown(reason: string): void {
    if (this.downReason === undefined && !this.closed) this.parts.onChange({ up: false, reason });
    this.downReason = reason;
  }

  private async deliverEvents(): Promise<void> {
    const { connection } = this;
    if (!connection) return;
    const send = (event: RigEvent) =>
      jetstream(connection).publish(subjects.events(event.rig), JSON.stringify(event), {
        // Ids are de-duplicated across the whole stream, so one rig's must not be able to mask another's.
        msgID: `${event.rig}:${event.id}`,
        expect: { streamName: EVENTS_STREAM },
        timeout: ACK_DEADLINE_MS,
      });
    this.delivering ??= this.parts.outbox
      .deliver(send)
      .catch(() => {}) // The event stays in the outbox for the next try.
      .finally(() => {
        this.delivering = undefined;
      });
    await this.delivering;
  }
}
