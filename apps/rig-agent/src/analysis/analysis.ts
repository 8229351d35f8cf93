import type { RigHealth, Settings, View } from "@rigdeck/protocol";
import type { Run } from "../board/run.ts";
import type { StartThread, Thread } from "../threads/thread.ts";
import type { Job } from "../writing/job.ts";
import type { Writing } from "../writing/writer.ts";
import type { AnalysisHost, AnalysisNotice } from "./analysis-host.ts";

export interface AnalysisListener {
  health(health: RigHealth): void;
  frame(viewId: string, frame: Uint8Array): void;
  failed(reason: string): void;
}

/** The analysis thread, seen from the main one. The rig never waits for it, and its failure costs no sample. */
export class Analysis {
  health: RigHealth | undefined;
  private readonly thread: Thread<AnalysisHost>;
  private readonly closingOverviews = new Set<Promise<void>>();
  private told: { run?: Run | null; settings?: Settings } = {};

  constructor(start: StartThread<AnalysisHost, AnalysisNotice>, listener: AnalysisListener) {
    this.thread = start({
      notice: (notice) => {
        if (notice.kind === "frame") return listener.frame(notice.viewId, notice.frame);
        this.health = notice.health;
        listener.health(notice.health);
      },
      died: (reason) => {
        this.told = {};
        listener.failed(reason);
      },
    });
  }

  /** Tells the thread whatever it does not know yet. After a death, this starts a new one. */
  keepUp(run: Run | null, settings: Settings): void {
    if (settings !== this.told.settings) this.thread.call.useSettings(settings).catch(() => {});
    if (run !== this.told.run) this.thread.call.follow(run).catch(() => {});
    if (!run) this.health = undefined;
    this.told = { run, settings };
  }

  /** Builds the overview of a recording that the writer has been given. Gives what to call when it is cut short. */
  buildOverview(job: Job, written: Promise<void>): Writing["finish"] {
    const closed = this.thread.call.buildOverview(job).catch(() => {});
    const awaitClosing = () => {
      this.closingOverviews.add(closed);
      void closed.then(() => this.closingOverviews.delete(closed));
    };
    written.then(awaitClosing, awaitClosing);
    return (untilSample) => void this.thread.call.finishOverview(job.id, untilSample).catch(() => {});
  }

  /** Resolves when the overviews of all recordings that have ended are closed. */
  async overviewsClosed(): Promise<void> {
    await Promise.all(this.closingOverviews);
  }

  watch(viewId: string, view: View): Promise<void> {
    return this.thread.call.watch(viewId, view);
  }

  unwatch(viewId: string): Promise<void> {
    return this.thread.call.unwatch(viewId);
  }

  close(): void {
    this.thread.end();
  }
}
