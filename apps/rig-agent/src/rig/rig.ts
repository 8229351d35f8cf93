import { codeOf, messageOf, type Settings } from "@rigdeck/protocol";
import { Acquisition, type Fault } from "../board/acquisition.ts";
import type { BoardChoice } from "../board/board-choice.ts";
import type { BoardHost, BoardNotice } from "../board/board-host.ts";
import { type Clock, every } from "../clock.ts";
import { notice, type Report, type Reporter } from "../reporter.ts";
import type { SessionKeeper } from "../sessions/session-keeper.ts";
import type { StartThread } from "../threads/thread.ts";
import type { LabClock } from "../timing/lab-clock.ts";
import { Turns } from "../turns.ts";
import { dataRate } from "../writing/header.ts";
import type { Writer } from "../writing/writer.ts";
import { OutputPanel } from "./output-panel.ts";
import { needRest, type Phase, sessionIn, takeIn } from "./phase.ts";
import { Recorder } from "./recorder.ts";
import type { SettingsBook } from "./settings-book.ts";

export interface RigParts {
  choice: BoardChoice;
  startBoardThread: StartThread<BoardHost, BoardNotice>;
  writer: Writer;
  sessions: SessionKeeper;
  book: SettingsBook;
  reporter: Reporter;
  clock: Clock;
  labClock: LabClock;
  /** How long the disk may stall before samples are lost. */
  bufferSeconds: number;
  /** Whether the board runs while nothing is recorded. */
  preview: boolean;
}

/**
 * A rig's life: the state machine that `Phase` draws. Transitions take turns; a board fault alone acts at once.
 * Those that concern the board are here, and those that concern a session are the recorder's.
 */
export class Rig {
  readonly board: Acquisition;
  readonly panel: OutputPanel;
  readonly recorder: Recorder;
  /** Called after every change that a status would show. */
  onChange = () => {};

  private current: Phase = { kind: "no-board", reason: "The agent is looking for the board." };
  private readonly turns = new Turns();
  private wantsPreview: boolean;
  private connecting = false;
  private stopTicking: (() => void) | undefined;

  constructor(readonly parts: RigParts) {
    this.wantsPreview = parts.preview;
    this.board = new Acquisition(parts.choice, parts.startBoardThread, parts.clock, {
      fault: (fault) => this.loseBoard(fault),
      headstage: (port, present) => this.noticeHeadstage(port, present),
      impedanceProgress: (fractionDone) => {
        if (this.current.kind === "measuring-impedance") this.current = { ...this.current, fractionDone };
      },
    });
    this.panel = new OutputPanel(this.board, parts.book.settings, parts.clock, () => this.onChange());
    this.recorder = new Recorder(this);
  }

  get phase(): Phase {
    return this.current;
  }

  get settings(): Settings {
    return this.parts.book.settings;
  }

  /** Bytes a second of a recording as things stand. */
  get bytesPerSecond(): number {
    return dataRate(this.settings, this.board.setup);
  }

  /** Takes up an unfinished session and looks for the board; gives the reason if there is none yet. */
  async open(): Promise<Fault | undefined> {
    await this.recorder.recover();
    this.stopTicking = every(this.parts.clock, 1000, () => this.tick());
    return this.connect();
  }

  /** Closes the files and turns the outputs off. */
  async close(reason: string): Promise<void> {
    this.stopTicking?.();
    this.stopTicking = undefined;
    this.panel.forget();
    await this.act(async () => {
      this.recorder.shutDown(reason);
      this.enter({ kind: "no-board", reason });
      await this.board.close();
    });
    await this.parts.sessions.close();
  }

  /** Runs a transition once those before it are done. */
  act<T>(transition: () => Promise<T>): Promise<T> {
    return this.turns.take(transition);
  }

  preview(on: boolean): Promise<void> {
    return this.act(async () => {
      needRest(this.current, on ? "start the preview" : "stop the preview");
      this.wantsPreview = on;
      await this.rest();
    });
  }

  /** Within a transition: stops the board for `work`, and returns to rest whatever comes of it. */
  async whileStopped<T>(work: () => Promise<T>): Promise<T> {
    await this.board.stop();
    try {
      return await work();
    } finally {
      await this.rest();
    }
  }

  /** Within a transition: previews or idles, if the board is there. */
  async rest(): Promise<void> {
    if (!this.board.setup) return;
    if (!this.wantsPreview) await this.board.stop();
    else if (!this.board.run) await this.board.start(this.parts.bufferSeconds);
    if (this.board.setup) this.enter({ kind: this.wantsPreview ? "previewing" : "idle" });
  }

  enter(phase: Phase): void {
    if (takeIn(phase) !== takeIn(this.current)) takeIn(this.current)?.close();
    this.current = phase;
    this.onChange();
  }

  /** An event of the session under way, or else of the rig. */
  note(report: Report): void {
    const session = sessionIn(this.current);
    if (session) void session.note(report);
    else this.parts.reporter.report(report);
  }

  private loseBoard({ code, reason }: Fault): void {
    const session = sessionIn(this.current);
    this.panel.forget();
    this.note(notice("fault", code, reason));
    session?.interrupt(reason);
    this.enter({ kind: "faulted", code, reason, session });
    void this.connect();
  }

  private noticeHeadstage(port: string, present: boolean): void {
    if (present) this.note(notice("info", "headstage-back", `The headstage on port ${port} answers again.`));
    else this.note(notice("fault", "headstage-gone", `The headstage on port ${port} stopped answering.`));
    // Its DACs and comparators go off. Should that fail, the board has faulted and says so itself.
    this.panel.useSettings(this.settings).catch(() => {});
  }

  private async connect(): Promise<Fault | undefined> {
    if (this.connecting) return undefined;
    this.connecting = true;
    try {
      await this.act(async () => (this.stopTicking && !this.board.setup ? this.regainBoard() : undefined));
      return undefined;
    } catch (error) {
      const fault = { code: codeOf(error), reason: messageOf(error) };
      const phase = this.current;
      // While a board is simply absent, what took it away says more than that.
      const isNews = phase.kind === "no-board" || (phase.kind === "faulted" && fault.code !== "no-board");
      if (isNews && phase.reason !== fault.reason) this.enter({ ...phase, reason: fault.reason });
      return fault;
    } finally {
      this.connecting = false;
    }
  }

  private async regainBoard(): Promise<void> {
    await this.board.connect(this.settings);
    await this.panel.useSettings(this.settings);
    const channels = this.board.setup?.channels.filter(({ type }) => type === "amplifier").length;
    const message = `The board is ready with ${channels} amplifier channels; TTL outputs and comparators are off.`;
    this.note(notice("info", "board-ready", message));
    const session = sessionIn(this.current);
    await (session ? this.recorder.resume(session) : this.rest());
  }

  private tick(): void {
    this.board.checkProgress();
    this.recorder.check();
    if (!this.board.setup) void this.connect();
  }
}
