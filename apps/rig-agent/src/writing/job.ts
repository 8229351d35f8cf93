import type { Header } from "@rigdeck/formats";
import type { Gap, Layout, SessionFile } from "@rigdeck/protocol";
import type { Run } from "../board/run.ts";

/** The part of a run that a recording holds, in board samples. Its ends lie on blocks' edges. */
export interface Cut {
  fromSample: number;
  untilSample: number;
  /** The sample that gets timestamp 0. */
  zeroSample: number;
  /** When `fromSample` was taken. */
  startedAtUtcMs: number;
}

/** One recording, for the writer's thread. */
export interface Job extends Cut {
  id: number;
  /** Its index in its session. */
  recording: number;
  run: Run;
  folder: string;
  baseName: string;
  header: Header;
  layout: Layout;
  splitMinutes: number;
}

export type JobNews =
  | { kind: "opened"; files: SessionFile[] }
  | { kind: "closed"; files: SessionFile[] }
  | { kind: "gap"; gap: Omit<Gap, "recording"> }
  | { kind: "progress"; samples: number; bytes: number; nextSample: number };

export type WriterNotice = JobNews & { job: number };
