import type { Header } from "@rigdeck/formats";
import {
  formatCount,
  formatDuration,
  messageOf,
  type Outputs,
  type Session,
  type SessionProgress,
  type SessionStatus,
} from "@rigdeck/protocol";
import type { Run } from "../board/run.ts";
import type { Report } from "../reporter.ts";
import type { Cut } from "../writing/job.ts";
import type { Writer } from "../writing/writer.ts";
import type { Journal } from "./journal.ts";
import { Recording } from "./recording.ts";
import { gapReport } from "./reports.ts";

/** Why a session ends. `asPlanned` is false for anything but its planned length or a person's Stop. */
export interface Ending {
  reason: string;
  asPlanned: boolean;
  /** Its disk is full or has failed, so another one could take over. */
  needsDisk?: boolean;
}

/** A session from its start until its journal is closed, through as many recordings as triggers and faults make. */
export class ActiveSession {
  /** Resolves with the last `session.json`, once everything is on disk. */
  readonly ended: Promise<Session>;
  /** Called when the session has reached its length or its disk has failed. The rig then calls `end`. */
  onOver: (ending: Ending) => void = () => {};
  /** The recording under way. */
  open: Recording | undefined;
  /** What people last had turned on, for resuming it after a fault. */
  outputs: Outputs | undefined;
  /** Whether an earlier agent began it. */
  wasTakenUp = false;
  /** Whether a file that the earlier agent left open could not be closed. */
  hasOpenLeftovers = false;

  private readonly recordings = new Map<number, Recording>();
  private readonly unfinished: Promise<unknown>[] = [];
  private failure: string | undefined;
  private flaw: string | undefined;
  private isEnding = false;
  private resolveEnded!: (session: Session) => void;

  constructor(
    private readonly journal: Journal,
    private readonly writer: Writer,
  ) {
    this.ended = new Promise((resolve) => {
      this.resolveEnded = resolve;
    });
    journal.onFailure = (error) => this.fail(error);
  }

  get facts(): Session {
    return this.journal.session;
  }

  get folder(): string {
    return this.journal.folder;
  }

  get hasFailed(): boolean {
    return this.failure !== undefined;
  }

  get plannedEndUtcMs(): number {
    const { schedule, plannedSeconds, armed, recordings, startedAt } = this.facts;
    if (schedule) return Date.parse(schedule.plannedEnd);
    const firstSampleAt = (!armed && recordings[0]?.startedAt) || startedAt;
    return Date.parse(firstSampleAt) + 1000 * (plannedSeconds ?? Infinity);
  }

  get progress(): SessionProgress {
    const { id, startedAt, startedBy, subject, project, plannedSeconds, armed, schedule, recordings, gaps } =
      this.facts;
    const parts = recordings.map(
      ({ samples, files }, index) =>
        this.recordings.get(index)?.written ?? {
          samples,
          bytes: files.reduce((sum, file) => sum + file.bytes, 0),
        },
    );
    return {
      ...{ id, startedAt, startedBy, subject, project, plannedSeconds, armed },
      scheduleId: schedule?.id ?? null,
      path: this.folder,
      samples: parts.reduce((sum, part) => sum + part.samples, 0),
      bytes: parts.reduce((sum, part) => sum + part.bytes, 0),
      recordings: recordings.length,
      gaps: gaps.length,
    };
  }

  /** Begins its next recording. One that reaches `untilSample` has reached the session's planned end. */
  record(run: Run, header: Header, cut: Cut): Recording {
    const recording = new Recording(this.journal, this.writer, run, header, cut);
    this.open = recording;
    this.recordings.set(recording.index, recording);
    const closed = () => {
      this.recordings.delete(recording.index);
      if (this.open === recording) this.reachPlannedEnd();
    };
    this.waitFor(recording.done.then(closed, (error: unknown) => this.fail(error)));
    return recording;
  }

  reachPlannedEnd(): void {
    const { plannedSeconds, schedule } = this.facts;
    const reason = schedule
      ? "Reached its planned end."
      : `Reached its planned length of ${formatDuration(plannedSeconds ?? 0)}.`;
    this.onOver({ reason, asPlanned: true });
  }

  /** Ends the recording under way after the newest sample; gives it, and the board sample that it ends before. */
  finishRecording(): { recording: Recording; endSample: number } | undefined {
    const recording = this.open;
    this.open = undefined;
    return recording && { recording, endSample: recording.finish() };
  }

  /** The board's run has broken off. What was read is still written. */
  interrupt(cause: string): void {
    const finished = this.finishRecording();
    if (!finished) return;
    const { recording, timestamp } = finished.recording.positionOf(finished.endSample);
    void this.journal.note(gapReport({ recording, firstTimestamp: timestamp, samples: null, cause }));
  }

  /** Adds an event, by default at the newest sample. A fault keeps the session from ending as `complete`. */
  note(report: Report): Promise<void> {
    if (report.level === "fault") this.flaw ??= report.message;
    if (report.body.kind === "outputs-changed") this.outputs = report.body.outputs;
    return this.journal.note({ position: this.open?.newest, ...report });
  }

  /** Keeps the session from ending before this work has. */
  waitFor(work: Promise<unknown>): void {
    this.unfinished.push(work);
  }

  /** Takes the newest sample as the last one at once; the files close in the background. See `ended`. */
  end(ending: Ending): void {
    this.close(() => {
      const { status, message } = this.verdict(ending);
      const level = status === "complete" ? "info" : status === "failed" ? "fault" : "warning";
      return { level, message, body: { kind: "session-ended", status } };
    });
  }

  /** Closes the files but not the session, which the agent takes up again at its next start. */
  suspend(cause: string): void {
    this.interrupt(cause);
    const message = `${cause} The session goes on if it is back before the planned end.`;
    this.close(() => ({ level: "warning", message, body: { kind: "notice", code: "suspended" } }));
  }

  private close(lastReport: () => Report): void {
    if (this.isEnding) return;
    this.isEnding = true;
    this.finishRecording();
    void Promise.allSettled(this.unfinished).then(async () => {
      await this.journal.note(lastReport());
      this.resolveEnded(this.facts);
    });
  }

  private verdict({ reason, asPlanned }: Ending): { status: SessionStatus; message: string } {
    const { gaps, samples, armed } = this.facts;
    if (this.failure) return { status: "failed", message: this.failure };
    const flaw = gaps.length > 0 ? `It has ${formatCount(gaps.length, "gap")}.` : this.flaw;
    if (asPlanned && !flaw) return { status: "complete", message: reason };
    return {
      status: samples === 0 && !armed ? "failed" : "interrupted",
      message: flaw ? `${reason} ${flaw}` : reason,
    };
  }

  private fail(error: unknown): void {
    this.failure ??= messageOf(error);
    if (!this.isEnding) this.onOver({ reason: this.failure, asPlanned: false, needsDisk: true });
  }
}
