import { setTimeout as sleep } from "node:timers/promises";
import { codeOf, messageOf, newId } from "@rigdeck/protocol";
import { eq, sql } from "drizzle-orm";
import type { Database } from "../../storage/database.ts";
import { formatInZone } from "../lab-time.ts";
import type { AlertLevel, Note } from "../note.ts";
import { deliveries, destinations } from "../tables.ts";
import type { Destination, Destinations } from "./destinations.ts";
import { sendEmail } from "./email.ts";
import { deliveryFailure, NOTE_REFUSED } from "./failure.ts";
import { FORMATS } from "./formats.ts";
import { callWebhook } from "./webhook.ts";

const FIRST_RETRY_MS = 10_000;
const LONGEST_RETRY_MS = 15 * 60_000;
const HEARTBEAT_MS = 60_000;
/** A note that is itself refused would otherwise hold up all behind it. */
const TRIES_OF_A_REFUSED_NOTE = 3;
/** For each destination. Beyond it the oldest is given up, and counted. */
const MAX_WAITING = 500;
const FAREWELL_MS = 3000;

interface Parts {
  db: Database;
  destinations: Destinations;
  now(): number;
  timeZone(): string;
}

/** Notes wait here, on disk, until their destination has taken them: in order, and never behind another's. */
export class Outbox {
  private readonly busy = new Map<number, Promise<void>>();
  private closing = false;
  private closed = false;

  constructor(private readonly parts: Parts) {}

  queueAlert(note: Note, level: AlertLevel): void {
    for (const destination of this.parts.destinations.all())
      if (destination.level === "warning" || destination.level === level) this.queue(destination.id, note);
  }

  queueReport(note: Note): void {
    for (const { id, target } of this.parts.destinations.all())
      if (target.kind === "email" && target.report) this.queue(id, note);
  }

  /** Sends all that is due. A console that cannot raise alerts withholds its heartbeat, so that someone notices. */
  async flush(isHealthy: boolean): Promise<void> {
    const idle = this.parts.destinations
      .all()
      .filter(({ id, target }) => !this.busy.has(id) && (isHealthy || target.kind !== "heartbeat"));
    await Promise.all(
      idle.map((destination) => {
        const work =
          destination.target.kind === "heartbeat" ? this.beat(destination) : this.drain(destination.id);
        this.busy.set(destination.id, work);
        return work.finally(() => this.busy.delete(destination.id));
      }),
    );
  }

  /** Sends a note past the queue, and fails as the destination does. */
  async test(id: number, by: string): Promise<void> {
    const { destinations, now } = this.parts;
    const destination = destinations.get(id);
    const text = `${by} sent this to check the destination “${destination.name}”. Nothing is wrong.`;
    const note = { type: "test", level: "info", title: "Test from Rigdeck", path: "/alerts" } as const;
    const { failure } = await this.attempt(destination, { ...note, id: newId(), text, atUtcMs: now() });
    if (failure) throw deliveryFailure(failure);
    destinations.retryNow(id);
  }

  /** Gives the notes under way a moment to arrive: one that is cut off stays queued, and may arrive twice. */
  async close(): Promise<void> {
    this.closing = true;
    await Promise.race([Promise.allSettled(this.busy.values()), sleep(FAREWELL_MS, null, { ref: false })]);
    this.closed = true;
  }

  private queue(destinationId: number, note: Note): void {
    if (this.parts.destinations.waiting(destinationId) >= MAX_WAITING)
      this.giveUp(this.oldest(destinationId)!);
    this.parts.db.insert(deliveries).values({ destinationId, note, dueUtcMs: 0 }).run();
  }

  private async beat(destination: Destination): Promise<void> {
    if (Math.abs(this.parts.now() - (destination.triedUtcMs ?? 0)) >= HEARTBEAT_MS)
      await this.attempt(destination);
  }

  private async drain(id: number): Promise<void> {
    const { db, destinations, now } = this.parts;
    for (let next = this.oldest(id); next && !this.closing; next = this.oldest(id)) {
      const waitMs = next.dueUtcMs - now();
      // A longer wait than any that is ever set means that the clock was put back.
      if (waitMs > 0 && waitMs <= LONGEST_RETRY_MS) return;
      const attempts = next.attempts + 1;
      const itself = eq(deliveries.id, next.id);
      // Stored before the try: a catalog that takes no writes would otherwise send this note every second.
      const dueUtcMs = now() + Math.min(LONGEST_RETRY_MS, FIRST_RETRY_MS * 2 ** next.attempts);
      db.update(deliveries).set({ attempts, dueUtcMs }).where(itself).run();
      const outcome = await this.attempt(destinations.get(id), next.note);
      if (this.closed) return;
      if (outcome.code === "sent") db.delete(deliveries).where(itself).run();
      else if (outcome.code === NOTE_REFUSED && attempts >= TRIES_OF_A_REFUSED_NOTE) this.giveUp(next);
      else return;
    }
  }

  private async attempt(destination: Destination, note?: Note) {
    const outcome = await this.send(destination, note).then(
      (refused) => ({
        code: "sent",
        failure:
          refused.length > 0 ? `The mail server refused ${refused.join(", ")}; the others got it.` : null,
      }),
      (error: unknown) => ({ code: codeOf(error), failure: messageOf(error) }),
    );
    if (!this.closed) this.parts.destinations.noteResult(destination.id, this.parts.now(), outcome.failure);
    return outcome;
  }

  /** Gives the recipients that were left out. */
  private async send({ target, consoleUrl }: Destination, note?: Note): Promise<string[]> {
    const letter = note && {
      ...note,
      when: formatInZone(note.atUtcMs, this.parts.timeZone()),
      url: new URL(note.path, consoleUrl).href,
    };
    if (target.kind === "heartbeat") await callWebhook(target.url);
    else if (letter && target.kind === "email") return sendEmail(target, letter);
    else if (letter && target.kind !== "email") await callWebhook(target.url, FORMATS[target.kind](letter));
    return [];
  }

  private oldest(destinationId: number) {
    const waiting = this.parts.db
      .select()
      .from(deliveries)
      .where(eq(deliveries.destinationId, destinationId));
    return waiting.orderBy(deliveries.id).limit(1).get();
  }

  private giveUp({ id, destinationId }: { id: number; destinationId: number }): void {
    const { db } = this.parts;
    db.delete(deliveries).where(eq(deliveries.id, id)).run();
    db.update(destinations)
      .set({ dropped: sql`${destinations.dropped} + 1` })
      .where(eq(destinations.id, destinationId))
      .run();
  }
}
