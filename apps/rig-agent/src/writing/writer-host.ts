import { type Disk, localDisk } from "@rigdeck/formats";
import type { Job, WriterNotice } from "./job.ts";
import { JobWriter } from "./job-writer.ts";

const PAUSE_MS = 100;

interface Queued {
  id: number;
  writer: JobWriter;
  resolve(): void;
  reject(error: unknown): void;
}

/** The writer's thread: the only one that blocks on the recording disk. It takes recordings strictly in turn. */
export class WriterHost {
  private readonly queue: Queued[] = [];
  private pause: NodeJS.Timeout | undefined;

  constructor(
    private readonly notify: (notice: WriterNotice) => void,
    private readonly disk: Disk = localDisk,
  ) {}

  /** Resolves when the recording's files are closed. */
  write(job: Job): Promise<void> {
    const writer = new JobWriter(job, this.disk, (news) => this.notify({ ...news, job: job.id }));
    return new Promise((resolve, reject) => {
      this.queue.push({ id: job.id, writer, resolve, reject });
      this.queue[0]!.writer.hold();
      this.workIn(0);
    });
  }

  finish(job: number, untilSample: number): void {
    this.queue.find(({ id }) => id === job)?.writer.finishAt(untilSample);
    this.workIn(0);
  }

  /** Calls are taken in order, so an answer to this one shows that the ring is held for an earlier `write`. */
  ready(): void {}

  private workIn(ms: number): void {
    clearTimeout(this.pause);
    if (this.queue.length > 0) this.pause = setTimeout(() => this.work(this.queue[0]!), ms);
  }

  private work({ writer, resolve, reject }: Queued): void {
    try {
      const outcome = writer.turn();
      if (outcome !== "done") {
        this.workIn(outcome === "more" ? 0 : PAUSE_MS);
        return;
      }
      resolve();
    } catch (error) {
      reject(error);
    }
    this.queue.shift();
    this.queue[0]?.writer.hold();
    this.workIn(0);
  }
}
