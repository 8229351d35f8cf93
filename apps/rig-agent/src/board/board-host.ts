import {
  type BoardFacts,
  codeOf,
  type Impedance,
  messageOf,
  RigdeckError,
  type Settings,
} from "@rigdeck/protocol";
import { Board, type Connector, systemClock } from "@rigdeck/smartbox";
import { BLOCK_SAMPLES, Ring } from "../ring/ring.ts";
import { type BoardChoice, bitFileFor, connectorFor } from "./board-choice.ts";
import { type BoardSetup, channelsOf, samplingOf, setupOf } from "./board-setup.ts";
import { boardOutputsOf, type OutputRequest } from "./output-request.ts";
import { Pump } from "./pump.ts";
import type { Run } from "./run.ts";

export type BoardNotice =
  | { kind: "fault"; code: string; reason: string }
  | { kind: "fifo"; fill: number }
  | { kind: "headstage"; port: string; present: boolean }
  | { kind: "impedance"; fractionDone: number };

const IDLE_CHECK_MS = 1000;

/** The board's thread: the only one that touches the transport, and it touches no disk while it runs. */
export class BoardHost {
  private connector: Connector | undefined;
  private connection:
    | { board: Board; facts: BoardFacts; patient: boolean; idleCheck: NodeJS.Timeout }
    | undefined;
  private ring: Ring | undefined;
  private running: Pump | undefined;
  private measuring: AbortController | undefined;
  private fifoPercent = 0;

  constructor(
    private readonly notify: (notice: BoardNotice) => void,
    private readonly findConnector = connectorFor,
  ) {}

  /** Starts from nothing, whatever came before. */
  async connect(choice: BoardChoice, settings: Settings): Promise<BoardSetup> {
    await this.close();
    this.connector ??= await this.findConnector(choice);
    const transport = await this.connector.open(choice.serial);
    const bitFile = await bitFileFor(choice).catch(async (error: unknown) => {
      await transport.close();
      throw error;
    });
    const board = await Board.open(transport, {
      bitFile: bitFile.bytes,
      allowBoardId: choice.boardId,
      lamps: choice.lamps,
    });
    const { id, version, mode } = board.info;
    const facts = {
      transport: transport.kind,
      serial: transport.serial,
      id,
      version,
      mode,
      bitFileSha256: bitFile.sha256,
    };
    const idleCheck = setInterval(() => {
      if (!this.running && !this.measuring)
        board.readTtlInputs().catch((error: unknown) => this.fail(board, error));
    }, IDLE_CHECK_MS);
    this.connection = { board, facts, idleCheck, patient: (choice.emulator?.speed ?? 1) > 1 };
    return this.configure(settings);
  }

  async configure(settings: Settings): Promise<BoardSetup> {
    const { board, facts } = this.connected();
    await board.configure(samplingOf(settings));
    return setupOf(board, facts);
  }

  async rescan(): Promise<BoardSetup> {
    const { board, facts } = this.connected();
    await board.scan();
    return setupOf(board, facts);
  }

  async setOutputs(request: OutputRequest): Promise<void> {
    await this.connected().board.setOutputs(boardOutputsOf(request));
  }

  /** Starts the board. Its frames wait in the FIFO until `pump`. */
  async start(number: number, bufferSeconds: number): Promise<Run> {
    const { board, patient } = this.connected();
    const { layout } = board;
    const ring = this.ringFor(
      Math.ceil((bufferSeconds * layout.sampleRateHz) / BLOCK_SAMPLES),
      layout.wordsPerFrame,
    );
    const source = await board.start();
    const startedAtUtcMs = Date.now();
    this.running = await Pump.prime(source, ring, {
      run: number,
      clock: systemClock,
      patient,
      onFifoFill: (fill) => this.tellFifoFill(fill),
      onHeadstage: ({ port, connected }) => this.notify({ kind: "headstage", port, present: connected }),
    });
    const { firstSample } = this.running;
    return {
      number,
      firstSample,
      startedAtUtcMs,
      sampleRateHz: layout.sampleRateHz,
      channels: channelsOf(layout),
      layout,
      ring: ring.memory,
    };
  }

  pump(): void {
    const { board } = this.connected();
    this.running?.flow().catch((error: unknown) => this.fail(board, error));
  }

  async stop(): Promise<void> {
    const pump = this.running;
    this.running = undefined;
    this.fifoPercent = 0;
    await pump?.stop();
  }

  async measureImpedance(frequencyHz: number, channels?: string[]): Promise<Omit<Impedance, "measuredAt">[]> {
    this.measuring = new AbortController();
    try {
      const result = await this.connected().board.measureImpedance({
        frequencyHz,
        channels,
        signal: this.measuring.signal,
        onProgress: (fractionDone) => this.notify({ kind: "impedance", fractionDone }),
      });
      const how = { frequencyHz: result.frequencyHz, method: result.method };
      return result.channels.map(({ nativeName, ohms, degrees }) => ({
        channel: nativeName,
        ohms,
        degrees,
        ...how,
      }));
    } finally {
      this.measuring = undefined;
    }
  }

  cancelImpedance(): void {
    this.measuring?.abort();
  }

  /** Outputs go off first, before anything that could wait. */
  async close(): Promise<void> {
    const { connection } = this;
    this.connection = undefined;
    clearInterval(connection?.idleCheck);
    this.cancelImpedance();
    await connection?.board.close();
    await this.stop().catch(() => {});
  }

  /** One ring serves run after run, so that a writer that is behind can finish one while the next begins. */
  private ringFor(capacityBlocks: number, frameWords: number): Ring {
    const memory = this.ring?.memory;
    if (!this.ring || memory?.capacityBlocks !== capacityBlocks || memory.frameWords !== frameWords) {
      this.ring = Ring.allocate(capacityBlocks, frameWords);
    }
    return this.ring;
  }

  private connected() {
    if (this.connection) return this.connection;
    throw new RigdeckError("no-board", "The board is not connected.");
  }

  private tellFifoFill(fill: number): void {
    const percent = Math.round(100 * fill);
    if (percent !== this.fifoPercent) this.notify({ kind: "fifo", fill: percent / 100 });
    this.fifoPercent = percent;
  }

  private fail(board: Board, error: unknown): void {
    if (this.connection?.board === board)
      this.notify({ kind: "fault", code: codeOf(error), reason: messageOf(error) });
  }
}
