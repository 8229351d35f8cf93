import { mkdir } from "node:fs/promises";
import { dirname, join } from "node:path";
import { EVENTS_FILE, readSessionEvents, SESSION_FILE } from "@rigdeck/formats";
import { applyEvent, newSession, type RigEvent, type Session, type SessionFacts } from "@rigdeck/protocol";
import type { Report, Reporter } from "../reporter.ts";
import { appendLine, makeFolder, replaceJson, unwritable } from "../store/small-file.ts";
import { Turns } from "../turns.ts";

/**
 * A session's account of itself. Each event goes to `events.jsonl`, then into `session.json`, then to the
 * outbox: in that order, so that the folder always knows at least as much as the catalog.
 */
export class Journal {
  private readonly writing = new Turns();
  private saved: Session | undefined;
  /** Called when the folder stops taking writes. The events still reach the outbox. */
  onFailure: (error: Error) => void = () => {};

  /** Makes the folder, which must be new. Fails with `unwritable`. */
  static async begin(folder: string, facts: SessionFacts, reporter: Reporter): Promise<Journal> {
    const journal = new Journal(folder, newSession(facts), reporter);
    const message = `Started by ${facts.startedBy}.`;
    const event = reporter.event(
      { level: "info", message, body: { kind: "session-started", facts, path: folder } },
      facts.id,
    );
    try {
      await makeFolder(dirname(folder));
      await mkdir(folder);
      await journal.save(event);
    } catch (error) {
      throw unwritable(dirname(folder), error);
    }
    await reporter.publish(event);
    return journal;
  }

  /** Takes up the journal that a killed agent left; undefined if the folder holds none. */
  static async reopen(
    folder: string,
    reporter: Reporter,
  ): Promise<{ journal: Journal; events: RigEvent[] } | undefined> {
    const { events, damagedLines } = await readSessionEvents(folder);
    const first = events[0]?.body;
    if (first?.kind !== "session-started") return undefined;
    const journal = new Journal(folder, events.reduce(applyEvent, newSession(first.facts)), reporter);
    // A line that the crash cut must not swallow the next one.
    if (damagedLines > 0) await appendLine(join(folder, EVENTS_FILE), "");
    await journal.saveSession();
    // Only the last event can have missed the outbox, and the catalog ignores one that it has.
    await reporter.publish(events.at(-1)!);
    return { journal, events };
  }

  private constructor(
    readonly folder: string,
    private current: Session,
    private readonly reporter: Reporter,
  ) {}

  get session(): Session {
    return this.current;
  }

  /** Takes effect in `session` at once. Resolves when the event is on disk or known not to fit; never fails. */
  note(report: Report): Promise<void> {
    const event = this.reporter.event(report, this.current.id);
    this.current = applyEvent(this.current, event);
    return this.writing.take(async () => {
      await this.save(event).catch((error: unknown) => this.onFailure(unwritable(this.folder, error)));
      await this.reporter.publish(event);
    });
  }

  private async save(event: RigEvent): Promise<void> {
    await appendLine(join(this.folder, EVENTS_FILE), JSON.stringify(event));
    await this.saveSession();
  }

  private async saveSession(): Promise<void> {
    const session = this.current;
    if (session === this.saved) return;
    await replaceJson(join(this.folder, SESSION_FILE), session);
    this.saved = session;
  }
}
