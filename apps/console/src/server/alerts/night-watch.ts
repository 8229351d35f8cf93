import { messageOf } from "@rigdeck/protocol";
import type { Log } from "../log.ts";
import { MorningMail } from "../report/morning-mail.ts";
import { announce } from "./announce.ts";
import { Lookout, type LookoutParts } from "./causes/lookout.ts";
import { raiseLoss } from "./causes/losses.ts";
import { UnreadEvents } from "./causes/unread-events.ts";
import { Destinations } from "./delivery/destinations.ts";
import { Outbox } from "./delivery/outbox.ts";

const ROUND_MS = 1000;

/** Once a second: finds what is wrong, queues the news of it, and sends what is queued. */
export class NightWatch {
  readonly destinations: Destinations;
  readonly outbox: Outbox;
  readonly morning: MorningMail;
  private readonly lookout: Lookout;
  private readonly unread: UnreadEvents;
  private readonly failures = new Map<string, string>();
  private timer?: NodeJS.Timeout;

  constructor(private readonly parts: LookoutParts & { log: Log }) {
    this.destinations = new Destinations(parts.db);
    this.outbox = new Outbox({ ...parts, destinations: this.destinations });
    this.morning = new MorningMail(parts, this.outbox);
    this.lookout = new Lookout(parts);
    this.unread = new UnreadEvents(parts.db);
  }

  start(): void {
    this.timer = setInterval(() => void this.round(), ROUND_MS);
  }

  /** Settles when the sending that it began is over. It never fails, and no step's failure stops another. */
  async round(): Promise<void> {
    const { db, now } = this.parts;
    await Promise.all([
      this.step("read the rigs' events", () => this.unread.read((event) => raiseLoss(this.parts, event))),
      this.step("check the rigs", () => this.lookout.look()),
      this.step("queue their messages", () => announce(db, this.outbox, now())),
      this.step("make the morning report", () => this.morning.look()),
      this.step("be sent", () => this.outbox.flush(this.failures.size === 0)),
    ]);
  }

  close(): Promise<void> {
    clearInterval(this.timer);
    return this.outbox.close();
  }

  private async step(what: string, work: () => unknown): Promise<void> {
    try {
      await work();
      this.failures.delete(what);
    } catch (error) {
      const failure = `Alerts cannot ${what}: ${messageOf(error)}`;
      if (this.failures.get(what) !== failure) this.parts.log(failure);
      this.failures.set(what, failure);
    }
  }
}
