import { isDeepStrictEqual } from "node:util";
import { BoardError } from "../board-error.ts";
import type { Transport } from "../transport/transport.ts";
import { chipOf } from "./channels.ts";
import type { BoardWarning } from "./checks.ts";
import { type Clock, systemClock } from "./clock.ts";
import { type Line, PORTS, portOf } from "./endpoints.ts";
import { type FrontEnd, prepareFrontEnd, runBlock, scanPorts } from "./front-end.ts";
import { type ImpedanceOptions, type ImpedanceResult, ImpedanceTest } from "./impedance.ts";
import type { FrameLayout } from "./layout.ts";
import { OutputStage } from "./output-stage.ts";
import {
  checkOutputs,
  FIRST_LAMP_LINE,
  OUTPUTS_OFF,
  type Outputs,
  outputWarnings,
  withoutLostChannels,
} from "./outputs.ts";
import { Rhythm } from "./rhythm.ts";
import { momentDuring, type Reading, RunReader, type SampleMoment } from "./run-reader.ts";
import {
  type ActualSampling,
  actualSampling,
  checkSampling,
  DEFAULT_SAMPLING,
  type Sampling,
} from "./sampling.ts";
import type { ScanReport } from "./scan-report.ts";
import { halt } from "./short-runs.ts";
import { type BoardInfo, loadFirmware } from "./start-up.ts";
import { Turns } from "./turns.ts";

export interface BoardOptions {
  /** The SmartBox's `main.bit`. Only the emulator needs none. */
  bitFile?: Uint8Array;
  clock?: Clock;
  /** Accepts firmware with this id beside Intan's 500. */
  allowBoardId?: number;
  /** Shows the ports in use and a run on TTL outputs 11 to 15, as Intan's program does. Off by default. */
  lamps?: boolean;
}

/** A board that is sampling. */
export interface Run {
  readonly layout: FrameLayout;
  /** When its first sample was taken. Each `Reading` may tell the same of a later one. */
  readonly began: Omit<SampleMoment, "sample">;
  /**
   * Gives what the FIFO holds, which may be nothing; it does not wait. Fails with `fifo-overflow`, `silent`
   * or `unplugged`, and from then on always; after `stop`, with `cancelled`.
   */
  read(): Promise<Reading>;
  /** Ends the run and discards what was not read. After a failed read it also turns all outputs off. */
  stop(): Promise<void>;
}

type Running = { kind: "running"; reader: RunReader; failure?: unknown };
type State = { kind: "idle" | "measuring" | "closed" } | Running;

/** What a USB 1.1 link carries. */
const SLOW_LINK_BYTES_PER_SECOND = 1e6;

/** One SmartBox. Its methods may be called at any time, also during a read: they take turns. */
export class Board {
  private state: State = { kind: "idle" };
  private sampling: Sampling = DEFAULT_SAMPLING;
  private currentOutputs: Outputs = OUTPUTS_OFF;
  /** False while the board holds neither the old settings nor the new, as after a failure half way. */
  private prepared = true;
  private outputsLeftOff = false;
  private readonly stage: OutputStage;

  private constructor(
    readonly info: BoardInfo,
    private readonly rhythm: Rhythm,
    private readonly turns: Turns,
    private frontEnd: FrontEnd,
    private readonly lamps: boolean,
  ) {
    this.stage = new OutputStage(rhythm);
  }

  /** Loads the firmware and scans the ports, with all outputs off. The board owns the transport, even on failure. */
  static async open(transport: Transport, options: BoardOptions = {}): Promise<Board> {
    const rhythm = new Rhythm(transport, options.clock ?? systemClock);
    const turns = new Turns(transport);
    try {
      const info = await loadFirmware(rhythm, options.bitFile, options.allowBoardId);
      return await turns.take(async () => {
        const frontEnd = await prepareFrontEnd(
          rhythm,
          await scanPorts(rhythm, DEFAULT_SAMPLING),
          DEFAULT_SAMPLING,
        );
        const board = new Board(info, rhythm, turns, frontEnd, options.lamps ?? false);
        await board.applyOutputs();
        return board;
      });
    } catch (error) {
      await transport.close().catch(() => {});
      throw error;
    }
  }

  /** The latest scan, with the delays and checks of the present settings. */
  get headstages(): ScanReport {
    return this.frontEnd.report;
  }

  /** The layout that a run would have now. */
  get layout(): FrameLayout {
    return this.frontEnd.layout;
  }

  get outputs(): Outputs {
    return this.currentOutputs;
  }

  /** Looks for headstages again. A DAC whose channel has gone is turned off. */
  scan(): Promise<ScanReport> {
    return this.whenIdle("scan the ports", async () => {
      this.prepared = false;
      await this.prepare(this.sampling, await scanPorts(this.rhythm, this.sampling));
      return this.headstages;
    });
  }

  /** Sets rate, band and delays; whatever is left out takes its default. Gives what the hardware really took. */
  configure(request: Partial<Sampling>): Promise<ActualSampling> {
    return this.whenIdle("change the sample rate, bandwidth or cable delays", async () => {
      await this.prepare(checkSampling(request));
      return actualSampling(this.sampling);
    });
  }

  /** Sets all outputs, running or not; whatever is left out is turned off. A refusal changes nothing. */
  setOutputs(request: Partial<Outputs>): Promise<BoardWarning[]> {
    return this.whenOpen(async () => {
      const before = this.currentOutputs;
      this.currentOutputs = checkOutputs(request, this.layout, this.lamps);
      const { ttlOut } = this.currentOutputs;
      const onlyLines =
        ttlOut !== before.ttlOut && isDeepStrictEqual({ ...before, ttlOut }, this.currentOutputs);
      const moved = onlyLines && (await this.stage.moveLines(ttlOut | this.lampLines()));
      if (!moved) await this.applyOutputs();
      return outputWarnings(this.currentOutputs);
    });
  }

  /** The TTL inputs now, line 0 in bit 0. It also shows whether an idle board is still there. */
  readTtlInputs(): Promise<number> {
    return this.whenOpen(async () => {
      const { ttlIn } = await this.rhythm.poll();
      if (await this.rhythm.transport.isFrontPanelEnabled()) return ttlIn;
      throw new BoardError("silent", "The board does not answer; check its power and its USB cable.");
    });
  }

  start(): Promise<Run> {
    return this.whenIdle("start a run", async () => {
      if (!this.prepared) await this.prepare(this.sampling);
      const { rhythm, layout } = this;
      if (
        !rhythm.transport.highSpeed &&
        2 * layout.wordsPerFrame * layout.sampleRateHz > SLOW_LINK_BYTES_PER_SECOND
      ) {
        throw new BoardError(
          "slow-link",
          "The board is on a USB 1.1 link, too slow for this rate; use a USB 2.0 socket and cable.",
        );
      }
      await halt(rhythm);
      await this.applyOutputs();
      rhythm.setContinuous(true);
      const askedAtMs = rhythm.clock.now();
      await rhythm.start();
      const began = momentDuring(askedAtMs, rhythm.clock.now(), layout.sampleRateHz);
      const run: Running = { kind: "running", reader: new RunReader(rhythm, layout) };
      this.state = run;
      await this.applyOutputs().catch(async (error) => {
        this.currentOutputs = OUTPUTS_OFF;
        await this.comeToRest().catch(() => {});
        throw error;
      });
      return { layout, began, read: () => this.read(run), stop: () => this.stop(run) };
    });
  }

  /** Measures electrodes. However it ends, the board is put back as it was. Cancelling fails with `cancelled`. */
  async measureImpedance(options: ImpedanceOptions = {}): Promise<ImpedanceResult> {
    const test = await this.whenIdle("measure impedance", async () => {
      if (!this.prepared) await this.prepare(this.sampling);
      const checked = new ImpedanceTest(
        (step) => this.whenOpen(() => step(this.rhythm)),
        this.layout,
        this.sampling,
        options,
      );
      this.state = { kind: "measuring" };
      return checked;
    });
    const restore = () => this.whenOpen(() => this.comeToRest());
    try {
      await this.whenOpen(() => this.applyOutputs());
      const result = await test.run();
      await restore();
      return result;
    } catch (error) {
      await restore().catch(() => {});
      throw error;
    }
  }

  /** Turns all outputs off, stops and lets go. Never fails; gives false if the outputs could not be reached. */
  close(): Promise<boolean> {
    return this.turns.take(async () => {
      if (this.state.kind === "closed") return this.outputsLeftOff;
      const wasIdle = this.state.kind === "idle";
      const { transport } = this.rhythm;
      this.state = { kind: "closed" };
      this.currentOutputs = OUTPUTS_OFF;
      this.outputsLeftOff = await this.applyOutputs()
        .then(() => transport.isFrontPanelEnabled())
        .catch(() => false);
      if (this.outputsLeftOff && !wasIdle) await this.quietChips().catch(() => {});
      await transport.close().catch(() => {});
      return this.outputsLeftOff;
    });
  }

  private async read(run: Running) {
    try {
      return await this.turns.take(async () => {
        if (run.failure) throw run.failure;
        if (this.state !== run) throw new BoardError("cancelled", "The run has ended; start another.");
        const reading = await run.reader.read();
        for (const { line, connected } of reading.headstages) if (!connected) await this.dropDacsOn(line);
        return reading;
      });
    } catch (error) {
      run.failure = error;
      throw error;
    }
  }

  /** A loose headstage reads as full scale, which would hold a comparator's line high. */
  private async dropDacsOn(line: Line) {
    const { chips, channels } = this.layout;
    const left = channels.filter((channel) => chipOf(chips, channel).line !== line);
    this.currentOutputs = withoutLostChannels(this.currentOutputs, left);
    await this.applyOutputs();
  }

  private async stop(run: Running) {
    try {
      await this.turns.take(async () => {
        if (this.state !== run) return;
        if (run.failure) this.currentOutputs = OUTPUTS_OFF;
        await this.comeToRest();
      });
    } catch (error) {
      // The caller already has the failure that matters.
      if (!run.failure) throw error;
    }
  }

  private async prepare(sampling: Sampling, findings = this.frontEnd.findings) {
    this.prepared = false;
    this.frontEnd = await prepareFrontEnd(this.rhythm, findings, sampling);
    this.sampling = sampling;
    this.currentOutputs = withoutLostChannels(this.currentOutputs, this.layout.channels);
    await this.applyOutputs();
    this.prepared = true;
  }

  private async comeToRest() {
    this.state = { kind: "idle" };
    this.prepared = false;
    await this.applyOutputs();
    await this.quietChips();
    this.prepared = true;
  }

  /** A chip keeps its output pin, fast settle and test mode when a run ends, until one more block undoes them. */
  private async quietChips() {
    this.rhythm.setLeds(0);
    await halt(this.rhythm);
    await runBlock(this.rhythm, this.layout.streams);
  }

  private applyOutputs() {
    const outputs = { ...this.currentOutputs, ttlOut: this.currentOutputs.ttlOut | this.lampLines() };
    return this.stage.apply(outputs, this.layout, this.state.kind === "running");
  }

  private lampLines() {
    if (!this.lamps || this.state.kind === "closed") return 0;
    const portLamps = this.layout.chips.reduce(
      (bits, { line }) => bits | (1 << PORTS.indexOf(portOf(line))),
      0,
    );
    return (portLamps | (this.state.kind === "idle" ? 0 : 1 << PORTS.length)) << FIRST_LAMP_LINE;
  }

  private whenOpen<Result>(work: () => Promise<Result>) {
    return this.turns.take(() => {
      if (this.state.kind === "closed")
        throw new BoardError("closed", "The board has been closed; open it again.");
      return work();
    });
  }

  private whenIdle<Result>(action: string, work: () => Promise<Result>) {
    return this.whenOpen(() => {
      if (this.state.kind === "idle") return work();
      const doing = this.state.kind === "running" ? "sampling" : "measuring impedance";
      throw new BoardError("running", `Cannot ${action} while the board is ${doing}; stop that first.`);
    });
  }
}
