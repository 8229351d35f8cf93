import { jetstream } from "@nats-io/jetstream";
import type { NatsConnection } from "@nats-io/transport-node";
import {
  ClockReading,
  EVENTS_STREAM,
  messageOf,
  type RigEvent,
  type RigHealth,
  type RigStatus,
  subjects,
} from "@rigdeck/protocol";
import { atMost, every } from "../clock.ts";
import type { LabClock } from "../timing/lab-clock.ts";
import type { CommandGate } from "./command-gate.ts";
import { Dialler, type DiallerParts, Refusal } from "./dialler.ts";
import type { Outbox } from "./outbox.ts";
import { watchPlan } from "./plan-watch.ts";

const RETRY_MS = 1000;
/** After a refusal, and between the hellos of a connected rig, whose console may have changed meanwhile. */
const GREET_EVERY_MS = 5000;
const ACK_DEADLINE_MS = 3000;
const FAREWELL_DEADLINE_MS = 2000;

export interface LinkParts extends DiallerParts {
  outbox: Outbox;
  gate: CommandGate;
  labClock: LabClock;
  onPlan(json: string): Promise<void>;
  /** Hears each time the link comes up, and once for each kind of reason why it is down. */
  onChange(state: { up: true } | { up: false; reason: string }): void;
}

/**
 * The rig's one connection, which it dials and keeps dialling. Nothing waits for it: while it is down,
 * status, health and frames are dropped, and events stay in the outbox.
 */
export class BrokerLink {
  private connection: NatsConnection | undefined;
  private watchingPlanOn: NatsConnection | undefined;
  private readonly dialler: Dialler;
  private readonly toldOf = new Set<string>();
  private dialFromMs = 0;
  private delivering: Promise<void> | undefined;
  private dialling = false;
  private closed = false;
  private readonly stopRetrying: () => void;

  constructor(private readonly parts: LinkParts) {
    this.dialler = new Dialler(parts);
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
    this.dialler.close();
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
    if (this.dialling || this.parts.clock.uptimeMs() < this.dialFromMs) return;
    this.dialling = true;
    try {
      const connection = await this.dialler.dial();
      if (this.closed || connection.isClosed()) await connection.close();
      else this.adopt(connection);
    } catch (error) {
      this.goDown(error);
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
    const stopGreeting = every(this.parts.clock, GREET_EVERY_MS, () => void this.greetAgain(connection));
    void connection.closed().then((error) => {
      this.connection = undefined;
      stopGreeting();
      this.goDown(`The connection to the broker ended${error ? ` (${error.message})` : ""}.`);
    });
    this.connection = connection;
    this.toldOf.clear();
    this.parts.onChange({ up: true });
    this.keepUp(connection);
  }

  /** Each second while connected. Whatever fails here is tried again at the next. */
  private keepUp(connection: NatsConnection): void {
    const { identity, clock, labClock, onPlan } = this.parts;
    void this.deliverEvents();
    const askTime = async () => {
      const reply = await connection.request(subjects.clock(identity.rig), "", { timeout: ACK_DEADLINE_MS });
      return ClockReading.parse(reply.json()).utcMs;
    };
    labClock.exchange(askTime).catch(() => {});
    if (this.watchingPlanOn === connection) return;
    this.watchingPlanOn = connection;
    void watchPlan(connection, identity.rig, clock, onPlan)
      .catch(() => {})
      .finally(() => {
        if (this.watchingPlanOn === connection) this.watchingPlanOn = undefined;
      });
  }

  /** A console that is merely down is no reason to leave a broker that takes the rig's events. */
  private async greetAgain(connection: NatsConnection): Promise<void> {
    await this.dialler.greet(connection).catch(async (error: unknown) => {
      if (!(error instanceof Refusal)) return;
      this.goDown(error);
      await connection.close();
    });
  }

  private goDown(why: unknown): void {
    const kind = why instanceof Refusal ? why.code : "outage";
    if (why instanceof Refusal) this.dialFromMs = this.parts.clock.uptimeMs() + GREET_EVERY_MS;
    if (!this.toldOf.has(kind) && !this.closed) this.parts.onChange({ up: false, reason: messageOf(why) });
    this.toldOf.add(kind).add("outage");
  }

  private async deliverEvents(): Promise<void> {
    const { connection } = this;
    if (!connection) return;
    // An event from before a rename has the old name, under which the rig may no longer publish.
    const { rig } = this.parts.identity;
    const send = (event: RigEvent) =>
      jetstream(connection).publish(subjects.events(rig), JSON.stringify(event), {
        // Ids are de-duplicated across the whole stream, so one rig's must not be able to mask another's.
        msgID: `${rig}:${event.id}`,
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
