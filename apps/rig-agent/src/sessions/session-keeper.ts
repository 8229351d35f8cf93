import { join } from "node:path";
import {
  formatBytes,
  formatDuration,
  RigdeckError,
  type SessionFacts,
  type Warning,
} from "@rigdeck/protocol";
import { atMost, type Clock } from "../clock.ts";
import { notice, type Reporter } from "../reporter.ts";
import { unwritable } from "../store/small-file.ts";
import type { Writer } from "../writing/writer.ts";
import { ActiveSession } from "./active-session.ts";
import { type DiskWatch, reserveBytes } from "./disk-watch.ts";
import { Journal } from "./journal.ts";
import { recoverSession } from "./recovery.ts";
import type { UnfinishedSessions } from "./unfinished.ts";

const LOW_DISK_SECONDS = 3600;

export interface KeeperParts {
  disk: DiskWatch;
  writer: Writer;
  reporter: Reporter;
  unfinished: UnfinishedSessions;
  clock: Clock;
}

/** Sorts by time, tells a person whose it is, and cannot meet another: `2026-03-14_093000_rig-2_k7f2`. */
function folderName({ startedAt, rig, id }: SessionFacts): string {
  return `${startedAt.slice(0, 10)}_${startedAt.slice(11, 19).replaceAll(":", "")}_${rig}_${id.slice(-4)}`;
}

/** Begins sessions on the recording disk, takes up those that a crash left, and sees each to its end. */
export class SessionKeeper {
  private readonly living = new Set<Promise<void>>();
  private lastFailure: string | undefined;

  constructor(private readonly parts: KeeperParts) {}

  get disk(): DiskWatch {
    return this.parts.disk;
  }

  async begin(facts: SessionFacts, bytesPerSecond: number): Promise<ActiveSession> {
    const { disk, reporter, unfinished, writer, clock } = this.parts;
    await atMost(clock, 1000, disk.refresh());
    const full = this.whyFull(bytesPerSecond);
    if (full) throw new RigdeckError("disk-full", full);

    const folder = join(disk.folder, folderName(facts));
    try {
      await unfinished.add(folder).catch((error: unknown) => {
        throw unwritable("the agent's data folder", error);
      });
      const [journal] = await Promise.all([
        Journal.begin(folder, facts, reporter),
        atMost(clock, 2000, writer.ready()),
      ]);
      this.lastFailure = undefined;
      return this.follow(new ActiveSession(journal, writer));
    } catch (error) {
      await unfinished.remove(folder);
      throw error;
    }
  }

  /** Takes up what a killed agent left. Gives the one session that should go on; the others are ended. */
  async recover(): Promise<ActiveSession | undefined> {
    const { unfinished, reporter, writer, clock } = this.parts;
    let goesOn: ActiveSession | undefined;
    for (const folder of unfinished.folders) {
      try {
        const found = await recoverSession(folder, { reporter, writer, nowUtcMs: clock.utcMs() });
        if (!found) {
          await unfinished.remove(folder);
          continue;
        }
        this.follow(found.session);
        if (found.ending || folder !== unfinished.folders.at(-1)) {
          found.session.end(
            found.ending ?? { reason: "The agent stopped while it was closing the files.", asPlanned: false },
          );
        } else goesOn = found.session;
      } catch (error) {
        // It stays listed: its disk may be back at the next start.
        reporter.report(
          notice(
            "fault",
            "recovery-failed",
            `An unfinished session could not be taken up. ${unwritable(folder, error).message}`,
          ),
        );
      }
    }
    return goesOn;
  }

  /** Why nothing more may be written at this rate, if that is so. */
  whyFull(bytesPerSecond: number): string | undefined {
    const { folder, freeBytes } = this.parts.disk;
    if (freeBytes === null || freeBytes > reserveBytes(bytesPerSecond)) return undefined;
    return `The disk of ${folder} is full (${formatBytes(freeBytes)} left): free some room, or record to another folder.`;
  }

  /** `neededSeconds` is what remains of a planned session. */
  warnings(bytesPerSecond: number, neededSeconds: number | undefined): Warning[] {
    const warnings = this.lastFailure
      ? [{ code: "session-failed", message: `The last session failed. ${this.lastFailure}` }]
      : [];
    const secondsLeft = this.parts.disk.secondsLeft(bytesPerSecond);
    if (secondsLeft !== null && secondsLeft < (neededSeconds ?? LOW_DISK_SECONDS)) {
      const shortOf =
        neededSeconds === undefined ? "" : `, and the session needs ${formatDuration(neededSeconds)}`;
      warnings.push({
        code: "disk-low",
        message: `The disk has room for ${formatDuration(secondsLeft)} of recording${shortOf}: free some room.`,
      });
    }
    return warnings;
  }

  /** Resolves when every session that was told to end is on disk. */
  async close(): Promise<void> {
    await Promise.all(this.living);
    this.parts.writer.close();
  }

  private follow(session: ActiveSession): ActiveSession {
    const life = session.ended.then(async ({ status, endReason }) => {
      if (status === "failed") this.lastFailure = endReason ?? undefined;
      await this.parts.unfinished.remove(session.folder);
      this.living.delete(life);
    });
    this.living.add(life);
    return session;
  }
}
