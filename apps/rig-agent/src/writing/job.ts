import type { Header } from "@rigdeck/formats";
import type { Layout, SessionFile } from "@rigdeck/protocol";
import type { Run } from "../board/run.ts";

/** One recording, for the writer's thread. Samples are the board's; the files' timestamps are those less `zeroSample`. */
export interface Job {
  id: number;
  run: Run;
  /** Both on a block's edge. */
  fromSample: number;
  untilSample: number;
  zeroSample: number;
  startedAtUtcMs: number;
  folder: string;
  baseName: string;
  header: Header;
  layout: Layout;
  splitMinutes: number;
}

export type JobNews =
  | { kind: "opened"; files: SessionFile[] }
  | { kind: "closed"; files: SessionFile[] }
  | { kind: "gap"; firstTimestamp: number; samples: number; cause: string }
  | { kind: "progress"; samples: number; bytes: number };

export type WriterNotice = JobNews & { job: number };
