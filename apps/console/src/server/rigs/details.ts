import { EventEmitter } from "node:events";
import { messageOf, RigDetail } from "@rigdeck/protocol";
import type { Log } from "../log.ts";
import { parseMessage } from "../parse-message.ts";
import { type Commander, offlineError } from "./commander.ts";
import type { Fleet } from "./fleet.ts";
import type { Registry } from "./registry.ts";

/** Each rig's settings and channels, fetched whenever its status shows a new tag and kept while it is away. */
export class Details extends EventEmitter<{ change: [rig: string] }> {
  private readonly known = new Map<string, RigDetail>();
  private readonly fetching = new Map<string, Promise<void>>();

  constructor(
    private readonly registry: Registry,
    private readonly fleet: Fleet,
    private readonly commander: Commander,
    private readonly log: Log,
  ) {
    super();
    for (const { name, lastDetail } of registry.all()) {
      const detail = parseMessage(RigDetail, lastDetail ?? "");
      if (detail) this.known.set(name, detail);
    }
    registry.on("removed", (rig) => this.forget(rig));
    registry.on("renamed", (from, to) => {
      const detail = this.known.get(from);
      this.forget(from);
      if (detail) this.update(to, detail);
    });
    // After a failure, the next status brings the next try.
    fleet.on("change", (rig) => this.isStale(rig) && this.fetch(rig).catch(() => {}));
  }

  lastKnown(rig: string): RigDetail | undefined {
    return this.known.get(rig);
  }

  /** The present detail, or the last known one of a rig that is offline. Fails if there has never been one. */
  async get(rig: string): Promise<RigDetail> {
    // A fetch under way may have been answered before the change that the newest status tells of.
    await this.fetching.get(rig)?.catch(() => {});
    if (this.isStale(rig)) await this.fetch(rig);
    const detail = this.known.get(rig);
    if (!detail) throw offlineError(this.fleet.get(rig));
    return detail;
  }

  /** Takes the detail that a rig has just answered with. */
  update(rig: string, detail: RigDetail): void {
    this.known.set(rig, detail);
    try {
      this.registry.remember(rig, { lastDetail: JSON.stringify(detail) });
    } catch (error) {
      this.log(`The settings of ${rig} could not be stored: ${messageOf(error)}`);
    }
    this.emit("change", rig);
  }

  private forget(rig: string): void {
    this.known.delete(rig);
    this.emit("change", rig);
  }

  private isStale(rig: string): boolean {
    const { online, status } = this.fleet.get(rig);
    return online && status?.detailTag !== this.known.get(rig)?.tag;
  }

  private fetch(rig: string): Promise<void> {
    const fetching =
      this.fetching.get(rig) ??
      this.commander
        .send(rig, { name: "describe", input: {}, by: "console" })
        .then((detail) => this.update(rig, detail))
        .finally(() => this.fetching.delete(rig));
    this.fetching.set(rig, fetching);
    return fetching;
  }
}
