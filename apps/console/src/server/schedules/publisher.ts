import { type KV, Kvm } from "@nats-io/kv";
import type { NatsConnection, Subscription } from "@nats-io/transport-node";
import { messageOf, PLANS_BUCKET } from "@rigdeck/protocol";
import { replicasOn } from "../broker/replicas.ts";
import type { Log } from "../log.ts";
import type { Fleet } from "../rigs/fleet.ts";
import type { Schedules } from "./schedules.ts";

const TICK_MS = 1000;
const KEY_PREFIX = `$KV.${PLANS_BUCKET}.`;

/** Keeps each rig's key in the broker equal to its plan. What fails is tried again at the next tick. */
export class Publisher {
  private bucket?: KV;
  /** The tag of what each key holds, as far as this connection has put it there. */
  private published = new Map<string, string>();
  private working?: Promise<void>;
  private again = false;
  private lastFailure = "";
  private timer?: NodeJS.Timeout;
  private writes?: Subscription;

  constructor(
    private readonly nats: NatsConnection,
    private readonly schedules: Schedules,
    private readonly fleet: Fleet,
    private readonly log: Log,
  ) {}

  /** Returns once the bucket exists, so that the first rig finds it. */
  async start(): Promise<void> {
    this.timer = setInterval(() => void this.publish(), TICK_MS).unref();
    this.schedules.on("change", () => void this.publish());
    void this.forgetOnReconnect();
    this.writes = this.forgetOverwritten();
    await this.publish();
  }

  close(): void {
    clearInterval(this.timer);
    this.timer = undefined;
    this.writes?.unsubscribe();
  }

  private publish(): Promise<void> {
    this.again = true;
    this.working ??= this.work().finally(() => {
      this.working = undefined;
    });
    return this.working;
  }

  private async work(): Promise<void> {
    // Lets the change that called for this finish first, and `working` be set.
    await Promise.resolve();
    while (this.again && this.timer) {
      this.again = false;
      const failure = await this.publishAll().then(() => "", messageOf);
      if (failure) this.bucket = undefined;
      if (failure && failure !== this.lastFailure && this.timer)
        this.log(`Changes of schedule are waiting, because they cannot be sent to the rigs now: ${failure}`);
      this.lastFailure = failure;
    }
  }

  private async publishAll(): Promise<void> {
    this.schedules.keepUp();
    const { published } = this;
    this.bucket ??= await new Kvm(this.nats).create(PLANS_BUCKET, {
      history: 1,
      allow_direct: true,
      replicas: replicasOn(this.nats),
    });
    const { bucket } = this;
    const results = await Promise.allSettled(
      this.fleet.all().map(async ({ name }) => {
        const plan = this.schedules.planFor(name);
        if (published.get(name) === plan.tag) return;
        // A put that times out may still have arrived.
        published.delete(name);
        await bucket.put(name, JSON.stringify({ ...plan, rig: name }));
        published.set(name, plan.tag);
      }),
    );
    for (const result of results) if (result.status === "rejected") throw result.reason;
  }

  /** A rig can have the broker send an answer to another's key. Unlike a put, that asks for no reply. */
  private forgetOverwritten(): Subscription {
    return this.nats.subscribe(`${KEY_PREFIX}*`, {
      callback: (error, message) => {
        if (!error && !message.reply) this.published.delete(message.subject.slice(KEY_PREFIX.length));
      },
    });
  }

  /** The broker that is back may have lost its store, and with it the bucket. */
  private async forgetOnReconnect(): Promise<void> {
    for await (const { type } of this.nats.status()) {
      if (type !== "reconnect") continue;
      this.bucket = undefined;
      this.published = new Map();
      void this.publish();
    }
  }
}
