import { resolve } from "node:path";
import type { AnalysisHost, AnalysisNotice } from "../analysis/analysis-host.ts";
import type { BoardChoice } from "../board/board-choice.ts";
import type { BoardHost, BoardNotice } from "../board/board-host.ts";
import { type Clock, systemClock } from "../clock.ts";
import type { Reporter } from "../reporter.ts";
import { DiskWatch, freeBytesAt } from "../sessions/disk-watch.ts";
import { SessionKeeper } from "../sessions/session-keeper.ts";
import type { UnfinishedSessions } from "../sessions/unfinished.ts";
import { type StartThread, workerThread } from "../threads/thread.ts";
import { LabClock } from "../timing/lab-clock.ts";
import type { WriterNotice } from "../writing/job.ts";
import { Writer } from "../writing/writer.ts";
import type { WriterHost } from "../writing/writer-host.ts";
import { Rig } from "./rig.ts";
import type { SettingsBook } from "./settings-book.ts";

/** What a rig needs of its computer. */
export interface Computer {
  clock: Clock;
  freeBytesAt(folder: string): Promise<number | null>;
  boardThread: StartThread<BoardHost, BoardNotice>;
  writerThread: StartThread<WriterHost, WriterNotice>;
  analysisThread: StartThread<AnalysisHost, AnalysisNotice>;
}

export const thisComputer: Computer = {
  clock: systemClock,
  freeBytesAt,
  boardThread: workerThread("board"),
  writerThread: workerThread("writer"),
  analysisThread: workerThread("analysis"),
};

const DEFAULT_BUFFER_SECONDS = 20;

export interface RigRecipe {
  board: BoardChoice;
  /** Each session gets a folder in it. */
  sessionsFolder: string;
  spareFolder?: string;
  bufferSeconds?: number;
  preview: boolean;
  book: SettingsBook;
  unfinished: UnfinishedSessions;
  reporter: Reporter;
}

export function assembleRig(recipe: RigRecipe, computer: Computer): Rig {
  const {
    board: choice,
    bufferSeconds = DEFAULT_BUFFER_SECONDS,
    preview,
    book,
    unfinished,
    reporter,
  } = recipe;
  const { clock } = computer;
  const writer = new Writer(computer.writerThread);
  const watch = (folder: string) => new DiskWatch(resolve(folder), computer.freeBytesAt);
  const spare = recipe.spareFolder === undefined ? undefined : watch(recipe.spareFolder);
  const sessions = new SessionKeeper({
    disk: watch(recipe.sessionsFolder),
    spare,
    writer,
    reporter,
    unfinished,
    clock,
  });
  void sessions.refreshDisks();
  void writer.ready(); // Starts its thread now, so that the first session does not wait for that.
  return new Rig({
    choice,
    startBoardThread: computer.boardThread,
    writer,
    sessions,
    book,
    reporter,
    clock,
    labClock: new LabClock(clock),
    bufferSeconds,
    preview,
  });
}
