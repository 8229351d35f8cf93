import { readSession } from "@rigdeck/formats";
import { messageOf, type RigEvent } from "@rigdeck/protocol";
import { eq, type SQL } from "drizzle-orm";
import { copyNewestBackup } from "../backups/backup-files.ts";
import { copies } from "../catalog/tables.ts";
import { DAY_MS } from "../day.ts";
import { withinDeadline } from "../fetch/folders.ts";
import type { Indexer } from "../indexing/indexer.ts";
import type { Commander } from "../rigs/commander.ts";
import { Backlog } from "./backlog.ts";
import { Chore } from "./chore.ts";
import {
  adoptIndexed,
  knownFolders,
  ofSessions,
  owedSessions,
  runningFolders,
  setArchivePresent,
} from "./holdings.ts";
import { sourceOf } from "./ledger.ts";
import { Pace } from "./pace.ts";
import { backupsFolder, heldFolders, needMounted, sessionsFolder } from "./place.ts";
import { freeable, freeSession } from "./retention.ts";
import { looseDescriptions, markUnsaved, saveDescription, someUnsaved } from "./saved-descriptions.ts";
import { nextToScrub, scrubSession } from "./scrub.ts";
import type { ArchiveRules, Place } from "./settings.ts";
import { takeSession } from "./take-session.ts";
import type { ArchiveParts, SessionLocks, Work } from "./work.ts";

const ANSWER_WITHIN_MS = 10_000;
const RETENTION_EVERY_MS = 60_000;
const FREE_AGAIN_MS = 3_600_000;
const DESCRIPTIONS_AT_ONCE = 500;

export interface ArchivistParts extends ArchiveParts {
  commander: Pick<Commander, "send">;
  indexer: Pick<Indexer, "add">;
  dataFolder: string;
}

export type Mount = { kind: "unknown" | "mounted" } | { kind: "away"; sinceUtcMs: number; message: string };

/** Does all the work on one archive folder, for as long as that is the lab's. `tick` drives it. */
export class Archivist {
  mount: Mount = { kind: "unknown" };
  readonly backlog: Backlog;
  /** The sessions that the retention rule could not free, each until its next try. */
  readonly unfreed = new Map<string, { message: string; untilUtcMs: number }>();
  readonly saving = new Chore(() => this.save());
  readonly tending = new Chore(() => this.tend());
  private readonly probing = new Chore(() => needMounted(this.place));
  private readonly looking = new Chore(() => this.look());
  private readonly stop = new AbortController();
  private readonly uploadPace = new Pace(() => this.rules().megabytesPerSecond);
  private readonly scrubPace = new Pace(() => this.rules().megabytesPerSecond);
  private loose = new Set<string>();
  private retainedUtcMs = 0;
  private isSurveyed = false;

  constructor(
    private readonly parts: ArchivistParts,
    readonly place: Place,
    private readonly rules: () => ArchiveRules,
    private readonly locks: SessionLocks,
  ) {
    this.backlog = new Backlog({
      take: (id) => this.workOn(id, this.uploadPace, (work) => takeSession(work, id)),
      canTakeFrom: (rig) => this.isAtWork && parts.fleet.find(rig)?.online === true,
      now: parts.now,
    });
    this.enqueue(eq(copies.present, true));
  }

  /** Resolves when it is known whether the archive is there. The work goes on in the background. */
  async tick(): Promise<void> {
    await this.looking.run();
    if (!this.isAtWork) return;
    this.backlog.advance();
    void this.saving.run();
    void this.tending.run();
  }

  /** Tries at once whatever was put off. */
  hurry(): Promise<void> {
    this.retainedUtcMs = 0;
    this.unfreed.clear();
    this.backlog.retryNow();
    return this.tick();
  }

  hear({ sessionId, rig, body }: RigEvent): void {
    if (sessionId === null || (body.kind !== "files-closed" && body.kind !== "session-ended")) return;
    this.backlog.add(sessionId, rig);
    this.backlog.advance();
  }

  /** Also looks again for those of its sessions that were not found. */
  rigIsBack(rig: string): void {
    this.enqueue(eq(copies.rig, rig));
    this.backlog.retryNow();
    this.backlog.advance();
  }

  noteIndexed(ids: string[]): void {
    const { db, now } = this.parts;
    adoptIndexed(db, this.place, now(), ofSessions(ids));
    markUnsaved(
      db,
      ids.filter((id) => this.loose.has(id)),
    );
    this.enqueue(ofSessions(ids));
  }

  close(): void {
    this.stop.abort();
    this.locks.interrupt();
  }

  private get isAtWork(): boolean {
    return this.mount.kind === "mounted" && !this.stop.signal.aborted;
  }

  private enqueue(which: SQL): void {
    for (const { sessionId, rig, endedAt } of owedSessions(this.parts.db, which)) {
      const closedUtcMs = endedAt ? Date.parse(endedAt) : Infinity;
      this.backlog.add(
        sessionId,
        rig,
        Math.min(this.parts.now(), Math.max(closedUtcMs, this.place.sinceUtcMs)),
      );
    }
  }

  private workOn<T>(sessionId: string, pace: Pace, task: (work: Work) => Promise<T>): Promise<T> {
    return this.locks.hold(sessionId, async (signal) => {
      this.stop.signal.throwIfAborted();
      return task({ ...this.parts, place: this.place, pace, signal });
    });
  }

  private async look(): Promise<void> {
    const { db, now } = this.parts;
    // A probe that hangs is waited for again, and not joined by another.
    const probe = withinDeadline(this.place.folder, this.probing.run(), ANSWER_WITHIN_MS);
    const message = await probe.then(() => this.probing.problem, messageOf);
    if (this.stop.signal.aborted) return;
    const before = this.mount;
    if (message !== null) {
      if (before.kind !== "away") setArchivePresent(db, false);
      this.mount = { kind: "away", message, sinceUtcMs: before.kind === "away" ? before.sinceUtcMs : now() };
    } else if (before.kind !== "mounted") {
      setArchivePresent(db, true);
      this.mount = { kind: "mounted" };
      this.backlog.retryNow();
      this.isSurveyed = false;
    }
  }

  /** Finds what the archive holds and the catalog lacks, as after the catalog was lost or restored. */
  private async survey(): Promise<void> {
    const { db, indexer, now } = this.parts;
    const [folders, loose] = [await heldFolders(this.place), await looseDescriptions(this.place)];
    this.stop.signal.throwIfAborted();
    this.loose = new Set(loose);
    markUnsaved(db, loose);
    adoptIndexed(db, this.place, now());
    const known = knownFolders(db);
    // A backup made in the night holds its sessions as still running, and their rigs tell of their end only once.
    const running = await Promise.all(
      runningFolders(db).map((folder) => readSession(folder).catch(() => undefined)),
    );
    this.stop.signal.throwIfAborted();
    if (folders.some((folder) => !known.has(folder)) || running.some((session) => session?.endedAt))
      indexer.add({ rig: null, path: sessionsFolder(this.place) });
    this.isSurveyed = true;
  }

  /** The small things: what people wrote, and the catalog's backup. One that fails holds up no other. */
  private async save(): Promise<void> {
    const failures: unknown[] = [];
    const note = (error: unknown) => failures.push(error);
    if (!this.isSurveyed) await this.survey().catch(note);
    const work = { ...this.parts, place: this.place, signal: this.stop.signal };
    for (const id of someUnsaved(this.parts.db, DESCRIPTIONS_AT_ONCE)) {
      if (this.isAtWork) await saveDescription(work, id).catch(note);
    }
    if (!this.isAtWork) return;
    await copyNewestBackup(this.parts.dataFolder, backupsFolder(this.place), () =>
      needMounted(this.place),
    ).catch(note);
    if (failures.length > 0) throw failures[0];
  }

  /** The long things, one session at a time. A full rig is worse than a late scrub, so retention goes first. */
  private async tend(): Promise<void> {
    const { db, now } = this.parts;
    while (this.isAtWork) {
      await this.retain();
      const id = nextToScrub(db, now() - this.rules().scrubDays * DAY_MS);
      if (id === undefined) return;
      if (!(await this.workOn(id, this.scrubPace, (work) => scrubSession(work, id)))) this.mend(id);
    }
  }

  private mend(sessionId: string): void {
    const source = sourceOf(this.parts, sessionId);
    if (source?.present) this.backlog.add(sessionId, source.rig);
    this.backlog.advance();
  }

  private async retain(): Promise<void> {
    const { db, commander, fleet, now } = this.parts;
    const days = this.rules().freeAfterDays;
    if (days === null || Math.abs(now() - this.retainedUtcMs) < RETENTION_EVERY_MS) return;
    this.retainedUtcMs = now();
    for (const [id, { untilUtcMs }] of this.unfreed) if (untilUtcMs <= now()) this.unfreed.delete(id);
    for (const copy of freeable(db, now() - days * DAY_MS)) {
      const id = copy.sessionId;
      if (!this.isAtWork || this.rules().freeAfterDays !== days) return;
      if (this.unfreed.has(id) || !fleet.find(copy.rig)?.online) continue;
      const isStillWanted = () => this.rules().freeAfterDays === days;
      try {
        const isFreed = await this.workOn(id, this.scrubPace, (work) =>
          freeSession({ ...work, commander, isStillWanted }, copy),
        );
        if (!isFreed) this.mend(id);
      } catch (error) {
        this.unfreed.set(id, { message: messageOf(error), untilUtcMs: now() + FREE_AGAIN_MS });
      }
    }
  }
}
