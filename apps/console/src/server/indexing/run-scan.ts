import { setImmediate as breathe } from "node:timers/promises";
import {
  codeOf,
  type Finding,
  messageOf,
  newId,
  RigdeckError,
  ScanItem,
  type ScanProblem,
  type ScanProgress,
} from "@rigdeck/protocol";
import { eq } from "drizzle-orm";
import type { Descriptions } from "../catalog/descriptions.ts";
import { parseMessage } from "../parse-message.ts";
import type { Database } from "../storage/database.ts";
import { prepared } from "../storage/prepared.ts";
import { checkOtherCopies, confirmSets, entriesIn, retireSets } from "./folder-copies.ts";
import type { ScanSource } from "./scan-sources.ts";
import { storeRecording } from "./store-recording.ts";
import { storeSession } from "./store-session.ts";
import { fileSets, type folders } from "./tables.ts";

/** The console answers others between transactions of about this length. */
const SLICE_MS = 20;
const SETS_AT_ONCE = 200;
/** A session of a year, with a file a minute, takes about half of this. Past it the scan fails. */
const MAX_ITEM_CHARACTERS = 400e6;

export interface ScanParts {
  db: Database;
  descriptions: Descriptions;
  now(): number;
  signal: AbortSignal;
  /** Hears of entries that are new or have changed, once they are stored. */
  onStored(ids: string[]): void;
}

/** Takes one scan of a folder into the catalog as it comes, so that one which is broken off keeps what it has found. */
export class ScanRun {
  progress: ScanProgress = { listed: false, files: 0, filesDone: 0, filesRead: 0 };
  added = 0;
  private readonly met = new Set<string>();
  private readonly foundAgain: string[] = [];
  private set = { copyIds: [] as number[], problems: [] as ScanProblem[] };

  constructor(
    private readonly parts: ScanParts,
    private readonly folder: typeof folders.$inferSelect,
  ) {}

  async run(source: ScanSource): Promise<void> {
    const { db, signal, now } = this.parts;
    const { id, path } = this.folder;
    const startedUtcMs = now();
    const rows = db.select({ stamp: fileSets.stamp }).from(fileSets).where(eq(fileSets.folderId, id)).all();
    const knownStamps = rows.map(({ stamp }) => stamp);
    let unfinished = "";
    for await (const page of source({ scanId: newId(), path, knownStamps })) {
      signal.throwIfAborted();
      const lines = page.text.split("\n");
      lines[0] = unfinished + lines[0];
      unfinished = lines.pop()!;
      if (unfinished.length > MAX_ITEM_CHARACTERS)
        throw new RigdeckError("too-large", "A session in the folder is too large to index.");
      await this.inSlices(lines, (slice) => this.takeSome(slice));
      this.progress = page.progress;
    }
    if (this.met.size === 0 && entriesIn(db, id) > 0) {
      throw new RigdeckError(
        "not-found",
        `${path} held recordings and now holds none: check that its disk is mounted.`,
      );
    }
    const retired = knownStamps.filter((stamp) => !this.met.has(stamp));
    await this.inSlices(retired, (slice) => {
      retireSets(db, id, slice.splice(0, SETS_AT_ONCE));
      return [];
    });
    await checkOtherCopies(db, this.foundAgain, startedUtcMs, signal);
  }

  /** Calls `take`, which removes what it deals with, in one transaction after another until nothing is left. */
  private async inSlices(work: string[], take: (work: string[]) => string[]): Promise<void> {
    while (work.length > 0) {
      const stored = this.parts.db.transaction(() => take(work), { behavior: "immediate" });
      if (stored.length > 0) this.parts.onStored(stored);
      await breathe();
      this.parts.signal.throwIfAborted();
    }
  }

  private takeSome(lines: string[]): string[] {
    const stored: string[] = [];
    const unchanged: string[] = [];
    const deadlineMs = performance.now() + SLICE_MS;
    do {
      const item = parseMessage(ScanItem, lines.shift()!);
      if (!item) this.refuse(this.folder.path, "the scan reported values that make no sense");
      else if (item.kind === "found") stored.push(...this.store(item.finding));
      else {
        this.met.add(item.stamp);
        if (item.kind === "unchanged") unchanged.push(item.stamp);
        else this.closeSet(item.stamp, item.problems);
      }
    } while (lines.length > 0 && unchanged.length < SETS_AT_ONCE && performance.now() < deadlineMs);
    if (unchanged.length > 0) confirmSets(this.parts.db, this.folder.id, unchanged, this.parts.now());
    return stored;
  }

  private store(finding: Finding): string[] {
    const { db, descriptions, now } = this.parts;
    const place = { rig: this.folder.rig, nowUtcMs: now() };
    try {
      const { id, copyId, isNew } = db.transaction(() =>
        finding.kind === "session"
          ? storeSession(db, descriptions, finding, place)
          : storeRecording(db, descriptions, finding, place),
      );
      this.set.copyIds.push(copyId);
      if (isNew) this.added++;
      else this.foundAgain.push(id);
      return [id];
    } catch (error) {
      // Trouble with the catalog itself, such as a full disk, is not this file's.
      if (/^SQLITE_(?!CONSTRAINT)/.test(codeOf(error))) throw error;
      this.refuse(finding.path, messageOf(error));
      return [];
    }
  }

  private refuse(path: string, reason: string): void {
    this.set.problems.push({
      path,
      code: "not-indexed",
      message: `Something at ${path} was left out: ${reason}.`,
    });
  }

  private closeSet(stamp: string, problems: ScanProblem[]): void {
    const { db } = this.parts;
    const put = prepared(
      db,
      "insert or replace into file_sets (folder_id, stamp, problems) values (?, ?, ?)",
    );
    const { lastInsertRowid } = put.run(
      this.folder.id,
      stamp,
      JSON.stringify([...problems, ...this.set.problems]),
    );
    prepared(
      db,
      "insert into set_copies (set_id, copy_id) select ?, id from copies where id in (select value from json_each(?))",
    ).run(lastInsertRowid, JSON.stringify(this.set.copyIds));
    this.set = { copyIds: [], problems: [] };
  }
}
