import { dirname, join } from "node:path";
import { formatDuration, RigdeckError, type SessionFacts, type Warning } from "@rigdeck/protocol";
import { atMost, type Clock } from "../clock.ts";
import { notice, type Reporter } from "../reporter.ts";
import { unwritable } from "../store/small-file.ts";
import type { Writer } from "../writing/writer.ts";
import { absentAfterWaiting, absentReport } from "./absent-folders.ts";
import { ActiveSession } from "./active-session.ts";
import type { DiskWatch } from "./disk-watch.ts";
import { Journal } from "./journal.ts";
import { Mender } from "./mender.ts";
import { recoverSession } from "./recovery.ts";
import type { UnfinishedSessions } from "./unfinished.ts";

const LOW_DISK_SECONDS = 3600;

export interface KeeperParts {
  disk: DiskWatch;
  /** Takes over when the first is full or fails. */
  spare?: DiskWatch;
  writer: Writer;
  reporter: Reporter;
  unfinished: UnfinishedSessions;
  clock: Clock;
}

/** Sorts by time, tells a person whose it is, and cannot meet another: `2026-03-14_093000_rig-2_k7f2`. */
function folderName({ startedAt, rig, id }: SessionFacts): string {
  return `${startedAt.slice(0, 10)}_${startedAt.slice(11, 19).replaceAll(":", "")}_${rig}_${id.slice(-4)}`;
}

/** Begins sessions on the recording disks, takes up those that a crash left, and sees each to its end. */
export class SessionKeeper {
  /** Hears of each session that is begun or taken up. */
  onSession: (session: ActiveSession) => void = () => {};
  private readonly living = new Set<Promise<void>>();
  private readonly mender: Mender;
  private lastFailure: string | undefined;

  constructor(private readonly parts: KeeperParts) {
    this.mender = new Mender(parts);
  }

  /** Call once a second. */
  tick(): void {
    void this.refreshDisks();
    void this.mender.tick();
  }

  refreshDisks(): Promise<unknown> {
    return Promise.all([this.parts.disk.refresh(), this.parts.spare?.refresh()]);
  }

  /** The disk that this session is on, or that a new one would go to. */
  diskFor(session: ActiveSession | null, bytesPerSecond: number): DiskWatch {
    const { disk, spare } = this.parts;
    const onSpare = session ? dirname(session.folder) === spare?.folder : disk.whyFull(bytesPerSecond);
    return (onSpare && spare) || disk;
  }

  async begin(facts: SessionFacts, bytesPerSecond: number): Promise<ActiveSession> {
    const { disk, spare, clock } = this.parts;
    await atMost(clock, 1000, this.refreshDisks());
    const session = await this.beginOn(disk, facts, bytesPerSecond).catch(async (error: Error) => {
      if (!spare) throw error;
      const moved = await this.beginOn(spare, facts, bytesPerSecond);
      void moved.note(notice("warning", "moved-to-spare", `Recording to the spare folder. ${error.message}`));
      return moved;
    });
    this.lastFailure = undefined;
    return session;
  }

  /** Undefined if there is no spare folder, or `before` is already in it. */
  async beginOnSpare(
    before: ActiveSession,
    facts: SessionFacts,
    bytesPerSecond: number,
  ): Promise<ActiveSession | undefined> {
    const { spare } = this.parts;
    return spare && this.diskFor(before, bytesPerSecond) !== spare
      ? this.beginOn(spare, facts, bytesPerSecond)
      : undefined;
  }

  /** Takes up what a killed agent left. Gives the one session that should go on; the others are ended. */
  async recover(): Promise<ActiveSession | undefined> {
    const { unfinished, reporter, writer, clock } = this.parts;
    for (const { id, folder } of await absentAfterWaiting(unfinished.notEnded, clock)) {
      await reporter.publish(reporter.event(absentReport(folder), id));
      await unfinished.remove(folder);
    }
    const { sessions } = unfinished;
    let goesOn: ActiveSession | undefined;
    for (const session of sessions) {
      const { folder } = session;
      try {
        const found = await recoverSession(folder, { reporter, unfinished, writer, nowUtcMs: clock.utcMs() });
        if (!found) {
          this.mender.add(session);
          continue;
        }
        this.follow(found.session);
        if (!found.ending && session === sessions.at(-1)) goesOn = found.session;
        else
          found.session.end(
            found.ending ?? { reason: "The agent stopped while it was closing the files.", asPlanned: false },
          );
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

  /** Why this session may write nothing more at this rate, if that is so. */
  whyFull(session: ActiveSession, bytesPerSecond: number): string | undefined {
    return this.diskFor(session, bytesPerSecond).whyFull(bytesPerSecond);
  }

  warnings(session: ActiveSession | null, bytesPerSecond: number): Warning[] {
    const warnings = this.lastFailure
      ? [{ code: "session-failed", message: `The last session failed. ${this.lastFailure}` }]
      : [];
    const secondsLeft = this.diskFor(session, bytesPerSecond).secondsLeft(bytesPerSecond);
    // An armed session writes only now and then, so its length says little about the room that it needs.
    const secondsToGo =
      session && !session.facts.armed
        ? (session.plannedEndUtcMs - this.parts.clock.utcMs()) / 1000
        : Infinity;
    const isPlanned = Number.isFinite(secondsToGo);
    if (secondsLeft !== null && secondsLeft < (isPlanned ? secondsToGo : LOW_DISK_SECONDS)) {
      const shortOf = isPlanned ? `, and the session needs ${formatDuration(secondsToGo)}` : "";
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
    await this.mender.tick();
    this.parts.writer.close();
  }

  private async beginOn(
    disk: DiskWatch,
    facts: SessionFacts,
    bytesPerSecond: number,
  ): Promise<ActiveSession> {
    const { writer, clock } = this.parts;
    const full = disk.whyFull(bytesPerSecond);
    if (full) throw new RigdeckError("disk-full", full);

    const [journal] = await Promise.all([
      Journal.begin(join(disk.folder, folderName(facts)), facts, this.parts),
      atMost(clock, 2000, writer.ready()),
    ]);
    return this.follow(new ActiveSession(journal, writer));
  }

  private follow(session: ActiveSession): ActiveSession {
    const life = session.ended.then(async ({ id, status, endReason }) => {
      const { unfinished } = this.parts;
      if (status === "failed") this.lastFailure = endReason ?? undefined;
      if (status !== "recording") {
        if (session.hasFailed || session.hasOpenLeftovers) this.mender.add({ id, folder: session.folder });
        else await unfinished.remove(session.folder);
      }
      this.living.delete(life);
    });
    this.living.add(life);
    this.onSession(session);
    return session;
  }
}
