import { codeOf, messageOf, RigdeckError, type Settings } from "@rigdeck/protocol";
import { Acquisition, type Fault } from "../board/acquisition.ts";
import type { BoardChoice } from "../board/board-choice.ts";
import type { BoardHost, BoardNotice } from "../board/board-host.ts";
import { atMost, type Clock, every } from "../clock.ts";
import { notice, type Report, type Reporter } from "../reporter.ts";
import type { ActiveSession, Ending } from "../sessions/active-session.ts";
import type { SessionKeeper } from "../sessions/session-keeper.ts";
import type { StartThread } from "../threads/thread.ts";
import { Turns } from "../turns.ts";
import { dataRate, headerFor } from "../writing/header.ts";
import type { Writer } from "../writing/writer.ts";
import { OutputPanel } from "./output-panel.ts";
import { needRest, type Phase, sessionIn } from "./phase.ts";
import { type SessionOrder, sessionFacts } from "./session-facts.ts";
import type { SettingsBook } from "./settings-book.ts";

/** A writer that is stuck on an earlier session's files must not keep the FIFO from being read. */
const WRITER_READY_DEADLINE_MS = 500;

export interface RigParts {
  choice: BoardChoice;
  startBoardThread: StartThread<BoardHost, BoardNotice>;
  writer: Writer;
  sessions: SessionKeeper;
  book: SettingsBook;
  reporter: Reporter;
  clock: Clock;
  /** How long the disk may stall before samples are lost. */
  bufferSeconds: number;
  /** Whether the board runs while nothing is recorded. */
  preview: boolean;
}

/** A rig's life: the state machine that `Phase` draws. Transitions take turns; a board fault alone acts at once. */
export class Rig {
  readonly board: Acquisition;
  readonly panel: OutputPanel;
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
    const session = await this.parts.sessions.recover();
    if (session)
      this.enter({
        kind: "faulted",
        code: "restarted",
        reason: "The agent has restarted.",
        session: this.adopt(session),
      });
    this.stopTicking = every(this.parts.clock, 1000, () => this.tick());
    return this.connect();
  }

  /** Closes the files and turns the outputs off. */
  async close(reason: string): Promise<void> {
    this.stopTicking?.();
    this.stopTicking = undefined;
    this.panel.forget();
    await this.act(async () => {
      sessionIn(this.current)?.end({ reason, asPlanned: false });
      this.enter({ kind: "no-board", reason });
      await this.board.close();
    });
    await this.parts.sessions.close();
  }

  /** Runs a transition once those before it are done. */
  act<T>(transition: () => Promise<T>): Promise<T> {
    return this.turns.take(transition);
  }

  /** Like the SmartBox's own program it starts the board anew, so that the files begin at sample 0. */
  start(order: SessionOrder): Promise<ActiveSession> {
    return this.act(async () => {
      needRest(this.current, "start");
      const facts = sessionFacts(order, this.parts, this.board.setup!);
      const session = this.adopt(await this.parts.sessions.begin(facts, this.bytesPerSecond));
      await this.record(session).catch((error: unknown) => {
        this.release(session, { reason: messageOf(error), asPlanned: false });
        throw error;
      });
      return session;
    });
  }

  /** Ends the session at the newest sample; its `ended` tells when the files are closed. */
  stop(ending: Ending, sessionId?: string): Promise<ActiveSession> {
    return this.act(async () => {
      const session = sessionIn(this.current);
      if (!session)
        throw new RigdeckError("not-recording", "The rig is not recording, so there is nothing to stop.");
      if (sessionId && session.facts.id !== sessionId) {
        throw new RigdeckError(
          "not-recording",
          "That session has already ended, and the rig is recording another.",
        );
      }
      this.release(session, ending);
      await this.rest().catch(() => {}); // A board that fails now is a fault, but no reason to fail the stop.
      return session;
    });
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
    this.current = phase;
    this.onChange();
  }

  /** An event of the session under way, or else of the rig. */
  note(report: Report): void {
    const session = sessionIn(this.current);
    if (session) void session.note(report);
    else this.parts.reporter.report(report);
  }

  private adopt(session: ActiveSession): ActiveSession {
    session.onOver = (ending) => void this.stop(ending, session.facts.id).catch(() => {});
    return session;
  }

  private release(session: ActiveSession, ending: Ending): void {
    session.end(ending);
    if (this.current.kind === "faulted") this.enter({ ...this.current, session: null });
    else if (this.current.kind === "recording") this.enter({ kind: "previewing" });
  }

  private async record(session: ActiveSession): Promise<void> {
    const { book, writer, clock, bufferSeconds } = this.parts;
    const header = headerFor(book.settings, this.board.setup!, book.impedances);
    await this.board.start(bufferSeconds, (run) => {
      session.record(run, header);
      this.enter({ kind: "recording", session });
      return atMost(clock, WRITER_READY_DEADLINE_MS, writer.ready());
    });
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
    const session = sessionIn(this.current);
    const channels = this.board.setup?.channels.filter(({ type }) => type === "amplifier").length;
    this.note(
      notice(
        "info",
        "board-ready",
        `The board is ready with ${channels} amplifier channels; TTL outputs and comparators are off.`,
      ),
    );
    await (session ? this.record(session) : this.rest());
  }

  private tick(): void {
    const { sessions, clock } = this.parts;
    this.board.checkProgress();
    void sessions.disk.refresh();
    const session = sessionIn(this.current);
    const full = session && sessions.whyFull(this.bytesPerSecond);
    if (full) session.onOver({ reason: full, asPlanned: false });
    else if (this.current.kind === "faulted" && session && clock.utcMs() >= session.plannedEndUtcMs) {
      session.onOver({ reason: "Its planned end came while the board was away.", asPlanned: false });
    } else if (!this.board.setup) void this.connect();
  }
}
