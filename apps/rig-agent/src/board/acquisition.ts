import { codeOf, messageOf, RigdeckError, type Settings, type Warning } from "@rigdeck/protocol";
import { atMost, type Clock } from "../clock.ts";
import { BLOCK_SAMPLES, Ring } from "../ring/ring.ts";
import type { Remote, StartThread, Thread } from "../threads/thread.ts";
import type { BoardChoice } from "./board-choice.ts";
import type { BoardHost, BoardNotice } from "./board-host.ts";
import type { BoardSetup } from "./board-setup.ts";
import type { OutputRequest } from "./output-request.ts";
import type { Run } from "./run.ts";

const CALL_DEADLINE_MS = 30_000;
/** The driver finds a silent board sooner. This is for its thread hanging inside the maker's library. */
const STILL_CHECKS_BEFORE_FAULT = 8;
/** Refusals that leave the board as it was. */
const HARMLESS_CODES = ["bad-value", "cancelled", "running", "slow-link"];

export interface Fault {
  code: string;
  reason: string;
}

export interface AcquisitionListener {
  /** The board is gone or can no longer be trusted. Told once; `connect` starts afresh. */
  fault(fault: Fault): void;
  headstage(port: string, present: boolean): void;
  impedanceProgress(fractionDone: number): void;
}

/** The board's thread, seen from the main one. Every failure of the board ends up as one `fault`. */
export class Acquisition {
  /** What the last scan found; undefined without a board. */
  setup: BoardSetup | undefined;
  run: Run | undefined;
  fifoFill = 0;

  private readonly thread: Thread<BoardHost>;
  /** Ports whose headstage has come loose since the last scan, and whether it answers again. */
  private readonly loosePorts = new Map<string, boolean>();
  private ring: Ring | undefined;
  private runs = 0;
  private stillness = { sample: -1, checks: 0 };

  constructor(
    readonly choice: BoardChoice,
    start: StartThread<BoardHost, BoardNotice>,
    private readonly clock: Clock,
    private readonly listener: AcquisitionListener,
  ) {
    this.thread = start({
      notice: (notice) => this.hear(notice),
      died: (reason) => this.fail({ code: "thread-died", reason }),
    });
  }

  /** What waits in the ring for the writer, and how much can. */
  get backlog(): { backlogSeconds: number; bufferSeconds: number } {
    const seconds = (blocks = 0) => (this.setup ? (BLOCK_SAMPLES * blocks) / this.setup.sampleRateHz : 0);
    return {
      backlogSeconds: seconds(this.ring?.backlogBlocks),
      bufferSeconds: seconds(this.ring?.memory.capacityBlocks),
    };
  }

  get warnings(): Warning[] {
    const loose = [...this.loosePorts].map(([port, isBack]) =>
      isBack
        ? {
            code: "headstage-uncalibrated",
            message: `The headstage on port ${port} is back but has lost its calibration: rescan the ports when the session allows.`,
          }
        : {
            code: "headstage-gone",
            message: `The headstage on port ${port} no longer answers, so its samples mean nothing: check its cable.`,
          },
    );
    return [...loose, ...(this.setup?.warnings ?? [])];
  }

  /** Whether a headstage has this channel and has not come loose since the last scan. */
  offers(name: string | null): boolean {
    return (
      this.setup?.channels.some(
        (channel) => channel.name === name && !this.loosePorts.has(channel.port ?? ""),
      ) ?? false
    );
  }

  /** Opens, calibrates and scans the board, with all outputs off. */
  async connect(settings: Settings): Promise<void> {
    this.setup = await this.ask((host) => host.connect(this.choice, settings));
    this.loosePorts.clear();
  }

  /** This and `rescan` need the board stopped. */
  async configure(settings: Settings): Promise<void> {
    this.setup = await this.ask((host) => host.configure(settings));
  }

  async rescan(): Promise<void> {
    this.setup = await this.ask((host) => host.rescan());
    this.loosePorts.clear();
  }

  /** Starts a run at its first sample. Nothing enters the ring before `prepare` is done; the FIFO bridges that. */
  async start(bufferSeconds: number, prepare?: (run: Run) => Promise<unknown>): Promise<Run> {
    await this.stop();
    const run = await this.ask((host) => host.start(++this.runs, bufferSeconds));
    this.run = run;
    this.ring = new Ring(run.ring);
    await prepare?.(run);
    await this.ask((host) => host.pump());
    return run;
  }

  async stop(): Promise<void> {
    if (!this.run) return;
    this.run = undefined;
    this.fifoFill = 0;
    await this.ask((host) => host.stop());
  }

  setOutputs(request: OutputRequest): Promise<void> {
    return this.ask((host) => host.setOutputs(request));
  }

  /** Hundreds of short runs, each with the driver's own deadline. */
  measureImpedance(frequencyHz: number, channels?: string[]) {
    return this.ask((host) => host.measureImpedance(frequencyHz, channels), 30 * CALL_DEADLINE_MS);
  }

  cancelImpedance(): Promise<void> {
    return this.ask((host) => host.cancelImpedance());
  }

  /** Call once a second. It counts calls, not time, so that a computer that slept blames nobody. */
  checkProgress(): void {
    const sample = this.run && !this.ring?.isFull ? this.ring?.reachedSample : undefined;
    this.stillness = {
      sample: sample ?? -1,
      checks: sample === this.stillness.sample ? this.stillness.checks + 1 : 0,
    };
    if (this.stillness.checks >= STILL_CHECKS_BEFORE_FAULT) this.fail(this.abandonThread());
  }

  /** Turns the outputs off, if the board can still be reached. */
  async close(): Promise<void> {
    const connected = this.setup !== undefined;
    this.setup = this.run = undefined;
    if (connected) await atMost(this.clock, 5000, this.thread.call.close()).catch(() => {});
    this.thread.end();
  }

  private async ask<T>(
    call: (host: Remote<BoardHost>) => Promise<T>,
    deadlineMs = CALL_DEADLINE_MS,
  ): Promise<T> {
    try {
      const answer = await atMost(
        this.clock,
        deadlineMs,
        call(this.thread.call).then((value) => ({ value })),
      );
      if (answer) return answer.value;
      const { code, reason } = this.abandonThread();
      throw new RigdeckError(code, reason);
    } catch (error) {
      if (!HARMLESS_CODES.includes(codeOf(error)))
        this.fail({ code: codeOf(error), reason: messageOf(error) });
      throw error;
    }
  }

  private abandonThread(): Fault {
    this.thread.end();
    return {
      code: "silent",
      reason: "A call to the board never returned: replug it, and if that does not help restart the agent.",
    };
  }

  private fail(fault: Fault): void {
    if (!this.setup) return;
    this.setup = this.run = undefined;
    this.fifoFill = 0;
    this.listener.fault(fault);
  }

  private hear(notice: BoardNotice): void {
    if (notice.kind === "fault") this.fail({ code: notice.code, reason: notice.reason });
    else if (notice.kind === "fifo") this.fifoFill = notice.fill;
    else if (notice.kind === "impedance") this.listener.impedanceProgress(notice.fractionDone);
    else {
      this.loosePorts.set(notice.port, notice.present);
      this.listener.headstage(notice.port, notice.present);
    }
  }
}
