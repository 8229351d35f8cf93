import { mkdir, rm, rmdir } from "node:fs/promises";
import { dirname, join } from "node:path";
import { EVENTS_FILE, readSessionEvents, SESSION_FILE } from "@rigdeck/formats";
import { applyEvent, newSession, type RigEvent, type Session, type SessionFacts } from "@rigdeck/protocol";
import { notice, type Report, type Reporter } from "../reporter.ts";
import { appendLine, makeFolder, replaceJson, unwritable } from "../store/small-file.ts";
import { Turns } from "../turns.ts";
import type { UnfinishedSessions } from "./unfinished.ts";

export interface JournalParts {
  reporter: Reporter;
  unfinished: UnfinishedSessions;
}

/** Of a session that never had its first event. A folder that holds anything else stays. */
async function removeEmpty(folder: string): Promise<void> {
  await rm(join(folder, EVENTS_FILE), { force: true }).catch(() => {});
  await rmdir(folder).catch(() => {});
}

/**
 * A session's account of itself. Each event goes to `events.jsonl`, then into `session.json`, then to the
 * outbox: in that order, so that the rig always knows at least as much as the catalog. From the first event that
 * the folder refuses, the reserve stands in for it, until `reopen` catches up.
 */
export class Journal {
  private readonly writing = new Turns();
  private saved: Session | undefined;
  /** Why the folder lacks events, if it does. */
  failure: Error | undefined;
  /** Called for each event that the folder lacks. The events still reach the outbox. */
  onFailure: (error: Error) => void = () => {};

  /** Makes the folder, which must be new, and lists it as unfinished. Fails with `unwritable`. */
  static async begin(folder: string, facts: SessionFacts, parts: JournalParts): Promise<Journal> {
    const { reporter, unfinished } = parts;
    const journal = new Journal(folder, newSession(facts), parts);
    const message = `Started by ${facts.startedBy}.`;
    const event = reporter.event(
      { level: "info", message, body: { kind: "session-started", facts, path: folder } },
      facts.id,
    );
    const refuse = (error: unknown) => Promise.reject(unwritable(dirname(folder), error));
    await makeFolder(dirname(folder))
      .then(() => mkdir(folder))
      .catch(refuse);
    // Without this entry a crash would leave the session unrepaired, which is no reason not to record it.
    await unfinished.add({ id: facts.id, folder }).catch((error: unknown) => {
      const why = unwritable("the agent's data folder", error).message;
      reporter.report(
        notice("warning", "cannot-resume", `This session cannot be resumed after a crash. ${why}`),
      );
    });
    await journal.save([event]).catch(async (error: unknown) => {
      await removeEmpty(folder);
      await unfinished.remove(folder);
      return refuse(error);
    });
    await reporter.publish(event);
    return journal;
  }

  /** Takes up a journal that a kill or a failing disk left, with all its events; undefined if the folder holds none. */
  static async reopen(
    folder: string,
    parts: JournalParts,
  ): Promise<{ journal: Journal; events: RigEvent[] } | undefined> {
    const { events: written, damagedLines } = await readSessionEvents(folder);
    const first = written[0]?.body;
    if (first?.kind !== "session-started")
      return written[0] ? undefined : removeEmpty(folder).then(() => undefined);
    const { reserve } = parts.unfinished;
    const owed = reserve.of(first.facts.id).filter(({ id }) => !written.some((event) => event.id === id));
    const events = [...written, ...owed];
    const journal = new Journal(folder, events.reduce(applyEvent, newSession(first.facts)), parts);
    try {
      // A line that was cut must not swallow the next one.
      if (damagedLines > 0) await appendLine(join(folder, EVENTS_FILE), "");
      await journal.save(owed);
    } catch (error) {
      journal.failure = unwritable(folder, error);
    }
    return { journal, events };
  }

  private constructor(
    readonly folder: string,
    private current: Session,
    private readonly parts: JournalParts,
  ) {}

  get session(): Session {
    return this.current;
  }

  /** Takes effect in `session` at once. Resolves when the event is on a disk or known not to fit; never fails. */
  note(report: Report): Promise<void> {
    const { reporter, unfinished } = this.parts;
    const event = reporter.event(report, this.current.id);
    this.current = applyEvent(this.current, event);
    return this.writing.take(async () => {
      this.failure ??= await this.save([event]).then(
        () => undefined,
        (error: unknown) => unwritable(this.folder, error),
      );
      if (this.failure) {
        await unfinished.reserve.add(event);
        this.onFailure(this.failure);
      }
      await reporter.publish(event);
    });
  }

  /**
   * Of the events that `reopen` gave, the outbox can lack the folder's last and those in the reserve, or hold them
   * in memory alone. The catalog ignores the ones that it has.
   */
  async publishAgain(events: RigEvent[]): Promise<void> {
    const { reporter, unfinished } = this.parts;
    for (const event of events.slice(-1 - unfinished.reserve.of(this.current.id).length))
      await reporter.publish(event);
  }

  private async save(events: RigEvent[]): Promise<void> {
    for (const event of events) await appendLine(join(this.folder, EVENTS_FILE), JSON.stringify(event));
    const session = this.current;
    if (session === this.saved) return;
    await replaceJson(join(this.folder, SESSION_FILE), session);
    this.saved = session;
  }
}
