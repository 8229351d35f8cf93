import { rm } from "node:fs/promises";
import { join } from "node:path";
import { checkOptions } from "@rigdeck/formats";
import { type CopyFile, codeOf, messageOf, newId, RigdeckError } from "@rigdeck/protocol";
import { getEntry } from "../catalog/entries.ts";
import { plainName } from "../fetch/addresses.ts";
import { localFolder } from "../fetch/folders.ts";
import type { Offer } from "../fetch/offers.ts";
import { chosenRecordings } from "./gather.ts";
import type { ExportOrder } from "./order.ts";
import { type ExportParts, outputIn, type Phase, runExport } from "./run-export.ts";

const MAX_UNFINISHED = 20;
const MAX_KEPT = 200;
const KEPT_FOR_MS = 86_400_000;

export type JobState =
  | { kind: "waiting" }
  | { kind: Phase; fraction: number }
  | { kind: "done"; files: CopyFile[]; warnings: string[] }
  | { kind: "failed"; code: string; message: string };

export interface ExportJob {
  readonly id: string;
  readonly order: ExportOrder;
  readonly by: string;
  readonly askedUtcMs: number;
  /** Of its zip. */
  readonly name: string;
  state: JobState;
}

interface Entry {
  job: ExportJob;
  stop: AbortController;
  endedUtcMs?: number;
}

/** Exports that run in the background, one at a time. Results are kept for a day, and not through a restart. */
export class ExportJobs {
  private readonly entries = new Map<string, Entry>();
  private readonly folder: string;
  private last: Promise<unknown>;
  private readonly timer = setInterval(() => this.expire(), 60_000).unref();

  constructor(private readonly parts: ExportParts & { dataFolder: string; now(): number }) {
    this.folder = join(parts.dataFolder, "export-jobs");
    this.last = this.clear("");
  }

  /** Refuses at once what cannot work. Fails with `bad-value`, `unknown-session`, `unreachable` or `too-many`. */
  start(order: ExportOrder, by: string): ExportJob {
    const { db, now } = this.parts;
    checkOptions({ ...order, destination: this.folder });
    const name = `${plainName(getEntry(db, order.id).name)}_${order.format}`;
    if (order.alignTo && [order.id, order.alignTo].some((id) => getEntry(db, id).kind !== "session"))
      throw new RigdeckError("bad-value", "Only sessions that Rigdeck recorded can be aligned.");
    chosenRecordings(this.parts, order);
    if ([...this.entries.values()].filter(({ endedUtcMs }) => !endedUtcMs).length >= MAX_UNFINISHED)
      throw new RigdeckError(
        "too-many",
        `${MAX_UNFINISHED} exports are waiting: try again when some are done.`,
      );
    const job: ExportJob = { id: newId(), order, by, askedUtcMs: now(), name, state: { kind: "waiting" } };
    const entry = { job, stop: new AbortController() };
    this.entries.set(job.id, entry);
    this.expire();
    this.last = this.last.then(() => this.run(entry));
    return job;
  }

  /** Newest first. */
  list(sessionId?: string): ExportJob[] {
    const jobs = [...this.entries.values()].map(({ job }) => job).reverse();
    return jobs.filter(({ order }) => (sessionId ?? order.id) === order.id);
  }

  /** Fails with `not-found`. */
  get(id: string): ExportJob {
    const job = this.entries.get(id)?.job;
    if (job) return job;
    throw new RigdeckError(
      "not-found",
      "This export is no longer kept: start it again from its session's page.",
    );
  }

  /** Fails with `not-found` or `not-done`. */
  offersOf(id: string): Offer[] {
    const { state } = this.get(id);
    if (state.kind !== "done")
      throw new RigdeckError(
        "not-done",
        state.kind === "failed" ? state.message : "This export is not done yet.",
      );
    const holders = [localFolder(outputIn(join(this.folder, id)))];
    return state.files.map((file) => ({ ...file, sha256: null, holders }));
  }

  /** Ends it if it runs, and removes its files. */
  remove(id: string): void {
    const entry = this.entries.get(id);
    this.entries.delete(id);
    entry?.stop.abort();
    if (entry?.endedUtcMs) void this.clear(id);
  }

  close(): void {
    clearInterval(this.timer);
    for (const { stop } of this.entries.values()) stop.abort();
  }

  private async run(entry: Entry): Promise<void> {
    const { job, stop } = entry;
    const onProgress = (kind: Phase, fraction: number) => {
      job.state = { kind, fraction };
    };
    try {
      stop.signal.throwIfAborted();
      const result = await runExport(this.parts, job.order, join(this.folder, job.id), { stop, onProgress });
      stop.signal.throwIfAborted();
      job.state = { kind: "done", ...result };
    } catch (error) {
      const cause: unknown = stop.signal.reason ?? error;
      await this.clear(job.id);
      job.state = { kind: "failed", code: codeOf(cause), message: messageOf(cause) };
    }
    entry.endedUtcMs = this.parts.now();
  }

  private expire(): void {
    for (const [id, { endedUtcMs }] of this.entries) {
      if (endedUtcMs && (this.entries.size > MAX_KEPT || this.parts.now() - endedUtcMs > KEPT_FOR_MS))
        this.remove(id);
    }
  }

  /** What cannot be removed now goes at the next start. */
  private clear(id: string): Promise<void> {
    return rm(join(this.folder, id), { recursive: true, force: true }).catch(() => {});
  }
}
