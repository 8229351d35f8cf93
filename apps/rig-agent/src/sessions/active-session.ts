import type { Header } from "@rigdeck/formats";
import {
  formatCount,
  formatDuration,
  isoWithOffset,
  messageOf,
  type Position,
  type Session,
  type SessionProgress,
  type SessionStatus,
} from "@rigdeck/protocol";
import type { Run } from "../board/run.ts";
import type { Report } from "../reporter.ts";
import { BLOCK_SAMPLES, Ring } from "../ring/ring.ts";
import type { JobNews } from "../writing/job.ts";
import type { Writer, Writing } from "../writing/writer.ts";
import type { Journal } from "./journal.ts";
import { closedReport, gapReport, openedReport } from "./reports.ts";

/** Why a session ends. `asPlanned` is false for anything but its planned length or a person's Stop. */
export interface Ending {
  reason: string;
  asPlanned: boolean;
}

interface OpenRecording {
  index: number;
  ring: Ring;
  fromSample: number;
  zeroSample: number;
  writing: Writing;
}

/** A session from its start until its journal is closed, through as many recordings as the board's faults make. */
export class ActiveSession {
  /** Resolves with the final `session.json`, once everything is on disk. */
  readonly ended: Promise<Session>;
  /** Called when the session has reached its length or its disk has failed. The rig then calls `end`. */
  onOver: (ending: Ending) => void = () => {};

  private open: OpenRecording | undefined;
  private readonly written = new Map<number, { samples: number; bytes: number }>();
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

  get plannedEndUtcMs(): number {
    const { plannedSeconds, recordings } = this.facts;
    const { startedAt } = recordings[0] ?? this.facts;
    return plannedSeconds === null ? Infinity : Date.parse(startedAt) + 1000 * plannedSeconds;
  }

  get progress(): SessionProgress {
    const { id, startedAt, startedBy, subject, project, plannedSeconds, recordings, gaps } = this.facts;
    const parts = recordings.map(
      ({ samples, files }, index) =>
        this.written.get(index) ?? { samples, bytes: files.reduce((sum, file) => sum + file.bytes, 0) },
    );
    return {
      ...{ id, startedAt, startedBy, subject, project, plannedSeconds },
      path: this.folder,
      samples: parts.reduce((sum, part) => sum + part.samples, 0),
      bytes: parts.reduce((sum, part) => sum + part.bytes, 0),
      gaps: gaps.length,
    };
  }

  /** The newest sample of the recording under way. */
  get position(): Position | null {
    if (!this.open) return null;
    const { index, ring, fromSample, zeroSample } = this.open;
    return { recording: index, timestamp: Math.max(fromSample, ring.reachedSample - 1) - zeroSample };
  }

  /** Records a run from its first sample: the planned length if nothing came before, else up to the planned end. */
  record(run: Run, header: Header): void {
    const { recordings, plannedSeconds, settings, rig } = this.facts;
    const index = recordings.length;
    const seconds =
      index === 0 ? (plannedSeconds ?? Infinity) : (this.plannedEndUtcMs - run.startedAtUtcMs) / 1000;
    const blocks = Math.ceil(Math.round(Math.max(0, seconds) * run.sampleRateHz) / BLOCK_SAMPLES);
    const { firstSample: fromSample, startedAtUtcMs } = run;
    const { layout, splitMinutes, baseName } = settings.saving;
    void this.journal.note({
      level: "info",
      message: `Recording ${index + 1} began.`,
      position: { recording: index, timestamp: fromSample },
      body: {
        kind: "recording-started",
        recording: index,
        startedAt: isoWithOffset(startedAtUtcMs),
        firstTimestamp: fromSample,
      },
    });
    const job = {
      run,
      header,
      fromSample,
      startedAtUtcMs,
      layout,
      splitMinutes,
      folder: this.folder,
      zeroSample: 0,
    };
    const writing = this.writer.write(
      { ...job, untilSample: fromSample + Math.max(1, blocks) * BLOCK_SAMPLES, baseName: baseName ?? rig },
      (news) => this.hear(index, news),
    );
    const open = { index, ring: new Ring(run.ring), fromSample, zeroSample: job.zeroSample, writing };
    this.open = open;
    const reachedLength = () => {
      if (this.open === open) this.onOver(this.plannedEnding());
    };
    this.waitFor(writing.done.then(reachedLength, (error: unknown) => this.fail(error)));
  }

  plannedEnding(): Ending {
    return {
      reason: `Reached its planned length of ${formatDuration(this.facts.plannedSeconds ?? 0)}.`,
      asPlanned: true,
    };
  }

  /** The board's run has broken off. What was read is still written. */
  interrupt(cause: string): void {
    const end = this.finishRecording();
    if (end)
      void this.journal.note(
        gapReport({ recording: end.recording, firstTimestamp: end.timestamp, samples: null, cause }),
      );
  }

  /** Adds an event at the newest sample. A fault keeps the session from ending as `complete`. */
  note(report: Report): Promise<void> {
    if (report.level === "fault") this.flaw ??= report.message;
    return this.journal.note({ position: this.position, ...report });
  }

  /** Keeps the session from ending before this work has. */
  waitFor(work: Promise<unknown>): void {
    this.unfinished.push(work);
  }

  /** Takes the newest sample as the last one at once; the files close in the background. See `ended`. */
  end(ending: Ending): void {
    if (this.isEnding) return;
    this.isEnding = true;
    this.finishRecording();
    void Promise.allSettled(this.unfinished).then(async () => {
      const { status, message } = this.verdict(ending);
      const level = status === "complete" ? "info" : status === "failed" ? "fault" : "warning";
      await this.journal.note({ level, message, body: { kind: "session-ended", status } });
      this.resolveEnded(this.facts);
    });
  }

  private verdict({ reason, asPlanned }: Ending): { status: SessionStatus; message: string } {
    const { gaps, samples } = this.facts;
    if (this.failure) return { status: "failed", message: this.failure };
    const flaw = gaps.length > 0 ? `It has ${formatCount(gaps.length, "gap")}.` : this.flaw;
    if (asPlanned && !flaw) return { status: "complete", message: reason };
    return { status: samples === 0 ? "failed" : "interrupted", message: flaw ? `${reason} ${flaw}` : reason };
  }

  private finishRecording(): Position | undefined {
    const { open } = this;
    if (!open) return undefined;
    this.open = undefined;
    const endSample = Math.max(open.fromSample, open.ring.reachedSample);
    open.writing.finish(endSample);
    return { recording: open.index, timestamp: endSample - open.zeroSample };
  }

  private fail(error: unknown): void {
    this.failure ??= messageOf(error);
    if (!this.isEnding) this.onOver({ reason: this.failure, asPlanned: false });
  }

  private hear(recording: number, news: JobNews): void {
    if (news.kind === "progress") this.written.set(recording, news);
    else if (news.kind === "opened") void this.journal.note(openedReport(recording, news.files));
    else if (news.kind === "closed") void this.journal.note(closedReport(recording, news.files));
    else {
      const { firstTimestamp, samples, cause } = news;
      void this.journal.note(gapReport({ recording, firstTimestamp, samples, cause }));
    }
  }
}
