import { setTimeout as sleep } from "node:timers/promises";
import {
  AckPolicy,
  type ConsumerMessages,
  type JsMsg,
  jetstreamManager,
  RetentionPolicy,
} from "@nats-io/jetstream";
import { type NatsConnection, nanos } from "@nats-io/transport-node";
import { EVENTS_STREAM, messageOf, RigdeckError, RigEvent, rigOfSubject, subjects } from "@rigdeck/protocol";
import { replicasOn } from "../broker/replicas.ts";
import type { Log } from "../log.ts";
import { parseMessage } from "../parse-message.ts";
import type { Fleet } from "../rigs/fleet.ts";
import type { Catalog } from "./catalog.ts";

const RETRY_MS = 1000;

/** A work queue holds each event until the catalog has it, and no longer: it needs no limit that could drop one. */
const STREAM = {
  name: EVENTS_STREAM,
  subjects: [subjects.events("*")],
  retention: RetentionPolicy.Workqueue,
};

const CONSUMER = {
  durable_name: "catalog",
  ack_policy: AckPolicy.Explicit,
  // With one event out at a time, a redelivered one cannot be overtaken.
  max_ack_pending: 1,
  ack_wait: nanos(2000),
};

/** A pull dies unheard with the broker of a cluster that held it, so each is short. */
const PULLS = { abort_on_missing_resource: true, expires: 2000, idle_heartbeat: 1000 };

/** Makes the stream where it is missing. One that is there may have been given more replicas, and keeps them. */
async function openConsumer(nats: NatsConnection) {
  const manager = await jetstreamManager(nats, { checkAPI: false });
  const { config } = await manager.streams
    .info(EVENTS_STREAM)
    .catch(() => manager.streams.add({ ...STREAM, num_replicas: replicasOn(nats) }));
  if (config.subjects?.join() !== subjects.events("*"))
    throw new Error("another program has one of that name");
  const info = await manager.consumers.add(EVENTS_STREAM, CONSUMER);
  return manager.jetstream().consumers.getConsumerFromInfo(info);
}

/** Moves events from the broker into the catalog, each once and in order, through any outage of either. */
export class Ingest {
  private messages?: ConsumerMessages;
  private closed = false;

  constructor(
    private readonly nats: NatsConnection,
    private readonly catalog: Catalog,
    private readonly fleet: Fleet,
    private readonly log: Log,
  ) {}

  /** Returns once the stream exists, so that the first rig's first event finds it. */
  async start(): Promise<void> {
    await openConsumer(this.nats).catch((cause: unknown) => {
      const message = `The broker cannot keep the stream "${EVENTS_STREAM}" (${messageOf(cause)}): give Rigdeck a broker or an account of its own.`;
      throw new RigdeckError("no-broker", message, { cause });
    });
    void this.run();
    void this.restartOnReconnect();
  }

  close(): void {
    this.closed = true;
    this.messages?.stop();
  }

  private async run(): Promise<void> {
    let lastFailure = "";
    while (!this.closed) {
      try {
        const consumer = await openConsumer(this.nats);
        this.messages = await consumer.consume(PULLS);
        for await (const message of this.messages) {
          if (this.closed) return;
          this.take(message);
          lastFailure = "";
        }
      } catch (error) {
        this.messages?.stop();
        const failure = `Events are waiting, because the catalog cannot take them now: ${messageOf(error)}`;
        if (failure !== lastFailure && !this.closed) this.log(failure);
        lastFailure = failure;
        await sleep(RETRY_MS, undefined, { ref: false });
      }
    }
  }

  /** The broker that is back may have lost its store, and with it the stream. */
  private async restartOnReconnect(): Promise<void> {
    for await (const status of this.nats.status()) if (status.type === "reconnect") this.messages?.stop();
  }

  private take(message: JsMsg): void {
    const rig = rigOfSubject(message.subject);
    const event = parseMessage(RigEvent, message.string());
    const isOwn = event && this.fleet.mayUse(rig, event.rig);
    if (!isOwn || this.catalog.record(event.rig, event) === "refused") this.fleet.countDropped(rig, "event");
    message.ack();
  }
}
