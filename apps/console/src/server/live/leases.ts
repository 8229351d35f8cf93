import type { NatsConnection, Subscription } from "@nats-io/transport-node";
import { codeOf, isFrame, messageOf, newId, subjects, VIEW_LEASE_MS, type View } from "@rigdeck/protocol";
import { type Commander, offlineError, type Patience } from "../rigs/commander.ts";
import type { Fleet } from "../rigs/fleet.ts";

const RENEW_MS = VIEW_LEASE_MS / 3;
/** Sent once: the next renewal is the retry, and a repeat could arrive after the `unwatch`. */
const BRIEF: Patience = { arriveWithinMs: RENEW_MS, answerWithinMs: RENEW_MS };

export interface Failure {
  code: string;
  message: string;
}

export interface Watcher {
  /** The bytes are only good during the call. */
  onFrame(frame: Uint8Array): void;
  onFailure(failure: Failure): void;
}

/** One view on one rig, kept alive for all who watch it. Its shape never changes, so its frames cannot mix. */
class Lease {
  readonly watchers = new Set<Watcher>();
  /** Why no frames come, told once to each watcher. */
  failure?: Failure;
  private readonly viewId = newId();
  private readonly frames: Subscription;
  private readonly renewer = setInterval(() => this.renew(), RENEW_MS);

  constructor(
    nats: NatsConnection,
    private readonly commander: Commander,
    readonly rig: ReturnType<Fleet["get"]>,
    private readonly view: View,
    onMalformed: () => void,
  ) {
    this.frames = nats.subscribe(subjects.frames(rig.name, this.viewId), {
      callback: (error, message) => {
        if (error) return;
        if (!isFrame(message.data)) return onMalformed();
        for (const watcher of this.watchers) watcher.onFrame(message.data);
      },
    });
  }

  async renew(): Promise<void> {
    try {
      if (!this.rig.online) throw offlineError(this.rig);
      const input = { viewId: this.viewId, view: this.view };
      await this.commander.send(this.rig.name, { name: "watch", input, by: "console" }, BRIEF);
      this.failure = undefined;
    } catch (error) {
      const failure = { code: codeOf(error), message: messageOf(error) };
      // A lease outlasts a lost renewal, and a rig that stays silent soon counts as offline.
      if (failure.code === "no-answer" || failure.message === this.failure?.message) return;
      this.failure = failure;
      for (const watcher of this.watchers) watcher.onFailure(failure);
    }
  }

  end(): void {
    clearInterval(this.renewer);
    this.frames.unsubscribe();
    if (!this.rig.online) return;
    const command = { name: "unwatch" as const, input: { viewId: this.viewId }, by: "console" };
    // If this is lost, the lease runs out by itself.
    this.commander.send(this.rig.name, command, BRIEF).catch(() => {});
  }
}

/** The views that the console holds on rigs. However many people watch the same thing, a rig sends it once. */
export class Leases {
  private readonly leases = new Map<string, Lease>();

  constructor(
    private readonly nats: NatsConnection,
    private readonly fleet: Fleet,
    private readonly commander: Commander,
  ) {
    fleet.on("back", (rig) => {
      for (const lease of this.leases.values()) if (lease.rig.name === rig) void lease.renew();
    });
  }

  /** Passes on a view's frames until the returned function is called. Fails with `unknown-rig`. */
  watch(rig: string, view: View, watcher: Watcher): () => void {
    const key = JSON.stringify([rig, view]);
    const shared = this.leases.get(key);
    const onMalformed = () => this.fleet.countDropped(rig, "frame");
    const lease = shared ?? new Lease(this.nats, this.commander, this.fleet.get(rig), view, onMalformed);
    this.leases.set(key, lease);
    lease.watchers.add(watcher);
    if (lease.failure) watcher.onFailure(lease.failure);
    if (!shared) void lease.renew();

    return () => {
      if (!lease.watchers.delete(watcher) || lease.watchers.size > 0) return;
      this.leases.delete(key);
      lease.end();
    };
  }
}
