import { EventEmitter } from "node:events";
import { messageOf, RigdeckError, RigStatus } from "@rigdeck/protocol";
import type { Log } from "../log.ts";
import { parseMessage } from "../parse-message.ts";
import type { Registry } from "./registry.ts";

/** A status comes each second. With the sweep and the pages' delay, silence shows within 3 s. */
const OFFLINE_AFTER_MS = 2500;
const SWEEP_MS = 200;

/** What the console knows of a rig from hearing it. */
export interface Presence {
  readonly name: string;
  online: boolean;
  /** The last one heard, which outlasts the rig's going offline. */
  status: RigStatus | null;
  lastSeenUtcMs: number | null;
  /** When that status came, on `performance.now()`. */
  heardAtMs: number;
  /** Malformed messages from this rig since the console started. */
  droppedMessages: number;
}

const byName = new Intl.Collator("en", { numeric: true }).compare;

/** Which rigs are there, and in what state. `back` tells of one that was offline or has restarted, `gone` of a name that is no longer a rig's. */
export class Fleet extends EventEmitter<{ change: [rig: string]; back: [rig: string]; gone: [rig: string] }> {
  private readonly rigs = new Map<string, Presence>();
  // After a stall of our own, timers run before waiting messages are read; the immediate runs after them.
  private readonly sweeper = setInterval(() => setImmediate(() => this.sweep()), SWEEP_MS);

  constructor(
    private readonly registry: Registry,
    private readonly log: Log,
  ) {
    super();
    // One listener for each open page and waiting command.
    this.setMaxListeners(0);
    for (const { name, lastStatus, lastSeenUtcMs } of registry.all()) {
      this.add(name, parseMessage(RigStatus, lastStatus ?? ""), lastSeenUtcMs);
    }
    registry.on("added", (name) => this.add(name));
    registry.on("removed", (name) => this.remove(name));
    registry.on("renamed", (from, to) => {
      const { status, lastSeenUtcMs } = this.get(from);
      this.remove(from);
      this.add(to, status && { ...status, rig: to }, lastSeenUtcMs);
    });
  }

  all(): Readonly<Presence>[] {
    return [...this.rigs.values()].sort((a, b) => byName(a.name, b.name));
  }

  find(name: string): Readonly<Presence> | undefined {
    return this.rigs.get(name);
  }

  /** Fails with `unknown-rig`. */
  get(name: string): Readonly<Presence> {
    const rig = this.find(name);
    if (rig) return rig;
    throw new RigdeckError(
      "unknown-rig",
      `There is no rig named ${name}: "rigdeck rigs" lists the lab's rigs.`,
    );
  }

  /** Whether an event that came from `rig` may stand under this name, as one from before its rename does. */
  mayUse(rig: string, name: string): boolean {
    return name === rig || name === this.registry.formerNameOf(rig);
  }

  /** Takes in the text of a status that came on this rig's subject. */
  hear(name: string, text: string): void {
    const rig = this.rigs.get(name);
    if (!rig) return;
    const status = parseMessage(RigStatus, text);
    if (status?.rig !== name) {
      this.countDropped(name, "status");
      return;
    }
    const back = !rig.online || rig.status?.bootId !== status.bootId;
    const worthKeeping = back || rig.status?.state.kind !== status.state.kind;
    Object.assign(rig, { online: true, status, lastSeenUtcMs: Date.now(), heardAtMs: performance.now() });
    if (worthKeeping) this.store(rig);
    if (back) this.emit("back", name);
    this.emit("change", name);
  }

  /** Logs the 1st, 10th, 100th… so that a rig gone wrong cannot fill the log. */
  countDropped(name: string, what: string): void {
    const rig = this.rigs.get(name);
    if (!rig) return;
    rig.droppedMessages += 1;
    if (!Number.isInteger(Math.log10(rig.droppedMessages))) return;
    this.log(
      `Dropped a malformed ${what} from ${name} (${rig.droppedMessages} so far): check that its agent and the console have the same version.`,
      { rig: name },
    );
  }

  close(): void {
    clearInterval(this.sweeper);
    for (const rig of this.rigs.values()) if (rig.online) this.markOffline(rig);
  }

  private add(name: string, status: RigStatus | null = null, lastSeenUtcMs: number | null = null): void {
    this.rigs.set(name, { name, online: false, status, lastSeenUtcMs, heardAtMs: 0, droppedMessages: 0 });
    this.emit("change", name);
  }

  private remove(name: string): void {
    // Views and waiting commands still hold its presence.
    Object.assign(this.get(name), { online: false });
    this.rigs.delete(name);
    this.emit("gone", name);
  }

  private sweep(): void {
    const silentSinceMs = performance.now() - OFFLINE_AFTER_MS;
    for (const rig of this.rigs.values())
      if (rig.online && rig.heardAtMs < silentSinceMs) this.markOffline(rig);
  }

  private markOffline(rig: Presence): void {
    rig.online = false;
    this.store(rig);
    this.emit("change", rig.name);
  }

  /** A full disk under the catalog must not stop anyone from seeing and controlling the rigs. */
  private store({ name, status, lastSeenUtcMs }: Presence): void {
    try {
      this.registry.remember(name, { lastStatus: JSON.stringify(status), lastSeenUtcMs });
    } catch (error) {
      this.log(`The state of ${name} could not be stored: ${messageOf(error)}`);
    }
  }
}
