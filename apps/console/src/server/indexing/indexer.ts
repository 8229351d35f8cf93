import { EventEmitter } from "node:events";
import { codeOf, messageOf, RigdeckError, type ScanProgress } from "@rigdeck/protocol";
import { and, eq, sql } from "drizzle-orm";
import type { Descriptions } from "../catalog/descriptions.ts";
import type { Log } from "../log.ts";
import type { Database } from "../storage/database.ts";
import { forgetFolder, loseFolder } from "./folder-copies.ts";
import { ScanRun } from "./run-scan.ts";
import type { ScanSource } from "./scan-sources.ts";
import { folders } from "./tables.ts";

/** Network disks tell of no changes, so a watched folder is scanned again after this long. */
const RESCAN_MS = 5 * 60_000;
const TICK_MS = 20_000;

/** Failures that are the folder's own. After any other, such as a rig being off, its copies may well be there. */
const FOLDER_FAILURES = new Set(["not-found", "no-permission", "read-failed"]);

export type Folder = typeof folders.$inferSelect;

interface Parts {
  db: Database;
  descriptions: Descriptions;
  /** Of a rig, or for null of the console's computer. */
  sourceOf(rig: string | null): ScanSource;
  now(): number;
  log: Log;
}

interface Job {
  stop: AbortController;
  done: Promise<void>;
  run?: ScanRun;
  /** Asked for while it ran, and perhaps for files that it had already passed. */
  again: boolean;
}

/** Keeps the indexed folders and scans them, one at a time on each computer. `stored` names new and changed entries. */
export class Indexer extends EventEmitter<{ stored: [ids: string[]] }> {
  /** At most one for each folder. */
  private readonly jobs = new Map<number, Job>();
  private readonly lastOnComputer = new Map<string | null, Promise<void>>();
  private readonly timer = setInterval(() => this.scanDue(), TICK_MS).unref();

  constructor(private readonly parts: Parts) {
    super();
  }

  /** Adds a folder, or finds it again, and starts a scan. Without `watched`, a known folder stays as it is. */
  add({ rig, path, watched }: { rig: string | null; path: string; watched?: boolean }): number {
    const { db } = this.parts;
    const known = db
      .select()
      .from(folders)
      .where(and(eq(folders.path, path), sql`${folders.rig} is ${rig}`))
      .get();
    const { id } = known ?? db.insert(folders).values({ rig, path, watched: false }).returning().get();
    if (watched !== undefined) this.setWatched(id, watched);
    void this.scan(id);
    return id;
  }

  /** Fails with `not-found`. */
  get(id: number): Folder {
    const folder = this.parts.db.select().from(folders).where(eq(folders.id, id)).get();
    if (folder) return folder;
    throw new RigdeckError("not-found", "That folder is no longer indexed: add it again.");
  }

  setWatched(id: number, watched: boolean): void {
    this.update(this.get(id).id, { watched });
  }

  /** Returns when the folder has been scanned. A failure is noted with the folder, not thrown. */
  scan(id: number): Promise<void> {
    const { rig } = this.get(id);
    const under = this.jobs.get(id);
    if (under) {
      under.again = true;
      return under.done;
    }
    const before = this.lastOnComputer.get(rig) ?? Promise.resolve();
    const done = before
      .then(() => this.work(id, job))
      .catch((error: unknown) => this.parts.log(`A scan failed: ${messageOf(error)}`));
    const job: Job = { stop: new AbortController(), again: true, done };
    this.jobs.set(id, job);
    this.lastOnComputer.set(rig, done);
    return done;
  }

  /** Returns when no scan of the folder is waiting or under way. */
  async idle(id: number): Promise<void> {
    await this.jobs.get(id)?.done;
  }

  /** `waiting` for another folder on its computer, or how far it is; null if no scan is under way. */
  progressOf(id: number): ScanProgress | "waiting" | null {
    const job = this.jobs.get(id);
    return job ? (job.run?.progress ?? "waiting") : null;
  }

  /** Touches no file. Gives how many entries went with it. */
  remove(id: number): number {
    this.get(id);
    this.jobs.get(id)?.stop.abort();
    return this.parts.db.transaction(() => forgetFolder(this.parts.db, id));
  }

  /** Scans the watched folders whose time has come, and any whose first scan a restart or a silent rig has held up. */
  scanDue(): void {
    for (const { id, watched, scannedUtcMs, triedUtcMs, failure } of this.parts.db
      .select()
      .from(folders)
      .all()) {
      const isOwed = scannedUtcMs === null && !FOLDER_FAILURES.has(failure?.code ?? "");
      const isDue =
        triedUtcMs === null || ((watched || isOwed) && Math.abs(this.parts.now() - triedUtcMs) >= RESCAN_MS);
      if (isDue && !this.jobs.has(id)) void this.scan(id);
    }
  }

  close(): void {
    clearInterval(this.timer);
    for (const { stop } of this.jobs.values()) stop.abort();
  }

  private async work(id: number, job: Job): Promise<void> {
    try {
      while (job.again && !job.stop.signal.aborted) {
        job.again = false;
        await this.scanOnce(this.get(id), job);
      }
    } finally {
      this.jobs.delete(id);
    }
  }

  private async scanOnce(folder: Folder, job: Job): Promise<void> {
    const { db, now, sourceOf } = this.parts;
    const { signal } = job.stop;
    const run = new ScanRun({ ...this.parts, signal, onStored: (ids) => this.emit("stored", ids) }, folder);
    job.run = run;
    try {
      await run.run(sourceOf(folder.rig));
      const { files, filesRead } = run.progress;
      this.update(folder.id, {
        files,
        filesRead,
        added: run.added,
        failure: null,
        scannedUtcMs: now(),
        triedUtcMs: now(),
      });
    } catch (error) {
      if (signal.aborted) return;
      const failure = { code: codeOf(error), message: messageOf(error) };
      this.update(folder.id, { failure, triedUtcMs: now() });
      if (FOLDER_FAILURES.has(failure.code)) db.transaction(() => loseFolder(db, folder.id));
    }
  }

  private update(id: number, change: Partial<Folder>): void {
    this.parts.db.update(folders).set(change).where(eq(folders.id, id)).run();
  }
}
