import type { Scanner } from "@rigdeck/formats";
import { RigdeckError, type ScanPage, type ScanRequest } from "@rigdeck/protocol";
import { sessionIn } from "../rig/phase.ts";
import type { Rig } from "../rig/rig.ts";
import { type StartThread, type Thread, workerThread } from "../threads/thread.ts";

/** The part of its time in which a scan may use the disk during a session. */
const SHARE_WHILE_RECORDING = 0.05;
/** A writer that is further behind than this has the disk to itself. */
export const MAX_BACKLOG_SECONDS = 1;

interface DiskLoad {
  recording: boolean;
  backlogSeconds: number;
}

export const diskLoadOf = ({ phase, board }: Rig): DiskLoad => ({
  recording: sessionIn(phase) !== null,
  backlogSeconds: board.backlog.backlogSeconds,
});

/** Lets the console index a folder on this computer, on a thread of its own that gives way to the recording. */
export class FolderScans {
  private readonly thread: Thread<Scanner>;
  private progress: ScanPage["progress"] | undefined;
  private busy = false;

  constructor(
    private readonly load: () => DiskLoad,
    startThread: StartThread<Scanner, never> = workerThread("scan"),
  ) {
    // A thread that dies fails the call under way, which tells the console.
    this.thread = startThread({ notice() {}, died() {} });
  }

  start(request: ScanRequest): Promise<void> {
    this.progress = undefined;
    return this.alone(() => this.thread.call.start(request));
  }

  async nextPage(scanId: string): Promise<ScanPage> {
    const { recording, backlogSeconds } = this.load();
    if (recording && backlogSeconds > MAX_BACKLOG_SECONDS) {
      const progress = this.progress ?? { listed: false, files: 0, filesDone: 0, filesRead: 0 };
      return { text: "", progress, done: false };
    }
    const page = await this.alone(() =>
      this.thread.call.nextPage(scanId, recording ? SHARE_WHILE_RECORDING : 1),
    );
    this.progress = page.progress;
    return page;
  }

  close(): void {
    this.thread.end();
  }

  /** A read from a dead network disk holds one of the few threads that all file work shares. It must never hold two. */
  private async alone<Result>(work: () => Promise<Result>): Promise<Result> {
    if (this.busy)
      throw new RigdeckError("busy", "The rig still waits for a disk in an earlier scan: check its disks.");
    this.busy = true;
    try {
      return await work();
    } finally {
      this.busy = false;
    }
  }
}
