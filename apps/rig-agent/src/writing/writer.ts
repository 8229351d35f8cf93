import type { StartThread, Thread } from "../threads/thread.ts";
import type { Job, JobNews, WriterNotice } from "./job.ts";
import type { WriterHost } from "./writer-host.ts";

export interface Writing {
  /** Settles when the files are closed: at `untilSample`, after `finish`, or with the disk's failure. */
  done: Promise<void>;
  finish(untilSample: number): void;
}

/** The writer's thread, seen from the main one. */
export class Writer {
  /** Hears of each recording, and gives what is to hear of its `finish`. */
  onJob: ((job: Job, done: Promise<void>) => Writing["finish"]) | undefined;
  private readonly thread: Thread<WriterHost>;
  private readonly listeners = new Map<number, (news: JobNews) => void>();
  private nextId = 0;

  constructor(start: StartThread<WriterHost, WriterNotice>) {
    // A death fails `done` of every job, which is how their sessions hear of it.
    this.thread = start({ notice: (notice) => this.listeners.get(notice.job)?.(notice), died: () => {} });
  }

  write(job: Omit<Job, "id">, listener: (news: JobNews) => void): Writing {
    const id = this.nextId++;
    this.listeners.set(id, listener);
    const done = this.thread.call.write({ ...job, id }).finally(() => this.listeners.delete(id));
    const onFinish = this.onJob?.({ ...job, id }, done);
    return {
      done,
      finish: (untilSample) => {
        if (this.listeners.has(id)) this.thread.call.finish(id, untilSample).catch(() => {});
        onFinish?.(untilSample);
      },
    };
  }

  /** Resolves when the thread is up and has taken every job given so far. */
  async ready(): Promise<void> {
    await this.thread.call.ready().catch(() => {});
  }

  close(): void {
    this.thread.end();
  }
}
