import type { Header } from "@rigdeck/formats";
import type { Position } from "@rigdeck/protocol";
import type { Run } from "../board/run.ts";
import { Ring } from "../ring/ring.ts";
import type { Cut, JobNews } from "../writing/job.ts";
import type { Writer, Writing } from "../writing/writer.ts";
import type { Journal } from "./journal.ts";
import { closedReport, gapReport, openedReport, startedReport } from "./reports.ts";

/** One recording of a session: has the writer write it, and keeps the journal informed. */
export class Recording {
  readonly index: number;
  /** `nextSample` is the board sample after the last one that is in a file or a gap. */
  written: { samples: number; bytes: number; nextSample: number };
  private readonly ring: Ring;
  private readonly writing: Writing;

  constructor(
    private readonly journal: Journal,
    writer: Writer,
    run: Run,
    header: Header,
    readonly cut: Cut,
  ) {
    const { recordings, settings, rig } = journal.session;
    const { layout, splitMinutes, baseName } = settings.saving;
    this.index = recordings.length;
    this.written = { samples: 0, bytes: 0, nextSample: cut.fromSample };
    this.ring = new Ring(run.ring);
    void journal.note(startedReport(this.index, cut.fromSample - cut.zeroSample, cut.startedAtUtcMs));
    const files = { folder: journal.folder, baseName: baseName ?? rig, header, layout, splitMinutes };
    this.writing = writer.write({ run, recording: this.index, ...cut, ...files }, (news) => this.hear(news));
  }

  /** Settles when its files are closed. */
  get done(): Promise<void> {
    return this.writing.done;
  }

  get newest(): Position {
    return this.positionOf(Math.max(this.cut.fromSample, this.ring.reachedSample - 1));
  }

  positionOf(sample: number): Position {
    return { recording: this.index, timestamp: sample - this.cut.zeroSample };
  }

  /** Ends it after the newest sample, and gives the one that would have come next. Call this before the run is restarted. */
  finish(): number {
    const endSample = Math.min(this.cut.untilSample, Math.max(this.cut.fromSample, this.ring.reachedSample));
    this.writing.finish(endSample);
    return endSample;
  }

  private hear(news: JobNews): void {
    if (news.kind === "progress") this.written = news;
    else if (news.kind === "opened") void this.journal.note(openedReport(this.index, news.files));
    else if (news.kind === "closed") void this.journal.note(closedReport(this.index, news.files));
    else void this.journal.note(gapReport({ recording: this.index, ...news.gap }));
  }
}
