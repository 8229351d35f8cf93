import { setTimeout as sleep } from "node:timers/promises";
import { RigdeckError, type SignalCommand, type SignalInput, type SignalOutput } from "@rigdeck/protocol";
import { type Thread, workerThread } from "../threads/thread.ts";
import { Turns } from "../turns.ts";
import { MAX_BACKLOG_SECONDS } from "./folder-scans.ts";

/** The part of its time in which the making of an overview may use the disk during a session. */
const SHARE_WHILE_RECORDING = 0.1;
const MAX_REST_MS = 20_000;
const MAX_WAITING = 32;

export type SignalHandlers = {
  [Name in SignalCommand]: (input: SignalInput<Name>) => Promise<SignalOutput<Name>>;
};

interface SignalsHost {
  answer(overviewsFolder: string, name: SignalCommand, input: unknown): unknown;
}

interface Surroundings {
  /** For the overviews of files that are not the rig's own. */
  overviewsFolder: string;
  load(): { recording: boolean; backlogSeconds: number };
  /** Resolves when no recording that has ended still has its overview open. */
  overviewsClosed(): Promise<unknown>;
}

/** Lets the console look at the recordings on this computer, on a thread of its own that gives way to the writer. */
export class RecordedSignals {
  readonly handlers: SignalHandlers = {
    outlineRecording: (input) => this.ask("outlineRecording", input),
    readWindow: (input) => this.ask("readWindow", input),
    judgeSignals: (input) => this.ask("judgeSignals", input),
    overviewCoverage: async (input) => {
      await this.around.overviewsClosed();
      return this.ask("overviewCoverage", input);
    },
    fillOverview: async (input) => {
      const startedMs = performance.now();
      const coverage = await this.ask("fillOverview", input);
      const restMs = (performance.now() - startedMs) * (1 / SHARE_WHILE_RECORDING - 1);
      if (this.around.load().recording) await sleep(Math.min(MAX_REST_MS, restMs), undefined, { ref: false });
      return coverage;
    },
  };

  // A thread that dies fails the call under way, which tells the console.
  private readonly thread: Thread<SignalsHost> = workerThread<SignalsHost, never>("signals")({
    notice() {},
    died() {},
  });
  private readonly turns = new Turns();
  private waiting = 0;

  constructor(private readonly around: Surroundings) {}

  close(): void {
    this.thread.end();
  }

  /** One at a time: a dead disk then holds only one of the few threads that all file work shares. */
  private async ask<Name extends SignalCommand>(
    name: Name,
    input: SignalInput<Name>,
  ): Promise<SignalOutput<Name>> {
    if (this.waiting >= MAX_WAITING)
      throw new RigdeckError("busy", "The rig's disk is slow to answer: try again in a moment.");
    this.waiting++;
    const answer = this.turns.take(() => {
      if (this.around.load().backlogSeconds <= MAX_BACKLOG_SECONDS)
        return this.thread.call.answer(this.around.overviewsFolder, name, input);
      throw new RigdeckError(
        "writer-behind",
        "The rig's disk is behind with its recording, and shows no files until it has caught up.",
      );
    });
    return answer.finally(() => this.waiting--) as Promise<SignalOutput<Name>>;
  }
}
