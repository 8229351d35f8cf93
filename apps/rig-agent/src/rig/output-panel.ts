import {
  DACS,
  type DacNumber,
  type Outputs,
  RigdeckError,
  type Settings,
  type Warning,
} from "@rigdeck/protocol";
import type { Acquisition } from "../board/acquisition.ts";
import type { OutputRequest } from "../board/output-request.ts";
import type { Clock } from "../clock.ts";
import { needFreeSyncLine, SyncOutput } from "../timing/sync-output.ts";
import { Turns } from "../turns.ts";

const ALL_OFF: Outputs = { highLines: [], comparators: [] };

function toggled<T>(list: T[], item: T, on: boolean): T[] {
  const others = list.filter((other) => other !== item);
  return on ? [...others, item] : others;
}

/**
 * Everything that the board puts out: DACs, comparators, TTL lines, fast settle and the headstages' pins.
 * It takes its own turns, so that turning a laser off never waits behind a scan or a slow disk.
 */
export class OutputPanel {
  private current = ALL_OFF;
  private selected: string | undefined;
  private readonly pulses = new Map<number, () => void>();
  private readonly turns = new Turns();
  private readonly sync: SyncOutput;

  constructor(
    private readonly board: Acquisition,
    private settings: Settings,
    private readonly clock: Clock,
    private readonly onChange: () => void,
  ) {
    this.sync = new SyncOutput(clock, () => this.refresh());
  }

  get outputs(): Outputs {
    const { highLines, comparators } = this.current;
    return { highLines, comparators, ...this.sync.shown };
  }

  /** Without the lines that are high only for a pulse. */
  get steadyOutputs(): Outputs {
    return { ...this.outputs, highLines: this.current.highLines.filter((line) => !this.pulses.has(line)) };
  }

  get warnings(): Warning[] {
    const absent = DACS.filter(
      (dac) => this.board.setup && this.settings.dacs[dac].channel && !this.channelOf(dac, this.settings),
    );
    const warnings = absent.map((dac) => ({
      code: "dac-channel-absent",
      message: `DAC ${dac} is off, because no working headstage has its channel ${this.settings.dacs[dac].channel}.`,
    }));
    const { comparators } = this.current;
    const listening = DACS.find((dac) => this.channelOf(dac, this.settings) && !comparators.includes(dac));
    if (listening && comparators.length > 0) {
      // The firmware has one switch for all comparators, so the driver can only put this one's level at the very top.
      const message = `While a comparator is on, TTL output ${Number(listening) - 1} also rises if DAC ${listening}'s channel saturates: keep equipment off that line.`;
      warnings.push({ code: "listening-beside-comparators", message });
    }
    return [...warnings, ...this.sync.warnings(this.settings)];
  }

  /** A comparator whose DAC gets another channel is turned off: nobody has checked its threshold for that one. */
  useSettings(settings: Settings): Promise<Outputs> {
    const unchanged = (dac: DacNumber) =>
      this.channelOf(dac, settings) !== null &&
      this.channelOf(dac, settings) === this.channelOf(dac, this.settings) &&
      !this.followsSelection(dac, settings);
    return this.change((now) => ({ ...now, comparators: now.comparators.filter(unchanged) }), settings);
  }

  select(channel: string): Promise<Outputs> {
    if (/^[A-D]-\d/.test(channel)) this.selected = channel;
    return this.change((now) => now);
  }

  setLine(line: number, high: boolean): Promise<Outputs> {
    return this.change((now) => {
      if (high) this.needBoard();
      this.pulses.get(line)?.();
      this.pulses.delete(line);
      return { ...now, highLines: toggled(now.highLines, line, high).sort((a, b) => a - b) };
    });
  }

  async pulse(line: number, milliseconds: number): Promise<Outputs> {
    const outputs = await this.setLine(line, true);
    // If lowering fails the board has faulted, and regaining it lowers every line.
    this.pulses.set(
      line,
      this.clock.after(milliseconds, () => void this.setLine(line, false).catch(() => {})),
    );
    return outputs;
  }

  setComparator(dac: DacNumber, on: boolean): Promise<Outputs> {
    return this.change((now) => {
      if (on) this.checkComparator(dac);
      return { ...now, comparators: toggled(now.comparators, dac, on).sort() };
    });
  }

  /** For a session that asked to have its outputs back after a fault. */
  restore(outputs: Outputs): Promise<Outputs> {
    return this.change(() => {
      for (const dac of outputs.comparators) this.checkComparator(dac);
      return outputs;
    });
  }

  /** For a session: sends pulses on this line, or with null shows that its pulses were turned off. */
  startSync(line: number | null): void {
    this.sync.start(line);
  }

  endSync(): void {
    const wasHigh = this.sync.highLines.length > 0;
    this.sync.rest();
    // If lowering fails the board has faulted, and regaining it lowers every line.
    if (wasHigh) this.refresh().catch(() => {});
  }

  allOff(): Promise<Outputs> {
    return this.change(() => {
      this.needBoard();
      this.cancelPulses();
      this.sync.silence();
      return ALL_OFF;
    });
  }

  /** After a fault. The board keeps its outputs until it is regained, and then has them all off. */
  forget(): void {
    this.cancelPulses();
    this.sync.rest();
    this.current = ALL_OFF;
  }

  private change(next: (now: Outputs) => Outputs, settings?: Settings): Promise<Outputs> {
    return this.turns.take(async () => {
      const outputs = next(this.current);
      needFreeSyncLine(settings ?? this.settings, outputs);
      if (this.board.setup) await this.board.setOutputs(this.request(settings ?? this.settings, outputs));
      this.settings = settings ?? this.settings;
      this.current = this.board.setup ? outputs : ALL_OFF;
      this.onChange();
      return this.outputs;
    });
  }

  /** For the sync line's edges, which are too many to announce. */
  private refresh(): Promise<void> {
    return this.turns.take(async () => {
      if (this.board.setup) await this.board.setOutputs(this.request(this.settings, this.current));
    });
  }

  private request(settings: Settings, outputs: Outputs): OutputRequest {
    const highLines = [...outputs.highLines, ...this.sync.highLines];
    const dacChannels = DACS.map((dac) => this.channelOf(dac, settings));
    return { settings, outputs: { ...outputs, highLines }, dacChannels };
  }

  private followsSelection(dac: DacNumber, settings: Settings): boolean {
    return dac === "1" && settings.audio.lockToSelected;
  }

  private channelOf(dac: DacNumber, settings: Settings): string | null {
    const wanted = (this.followsSelection(dac, settings) && this.selected) || settings.dacs[dac].channel;
    return this.board.offers(wanted) ? wanted : null;
  }

  private checkComparator(dac: DacNumber): void {
    this.needBoard();
    const refuse = (reason: string) =>
      new RigdeckError("bad-value", `Comparator ${dac} cannot be turned on: ${reason}.`);
    if (this.followsSelection(dac, this.settings))
      throw refuse("DAC 1 is locked to the selected channel; unlock it first");
    if (!this.channelOf(dac, this.settings)) throw refuse(`give DAC ${dac} a channel first`);
    if (this.settings.dacs[dac].thresholdMicrovolts === 0)
      throw refuse("at 0 µV its line would chatter; set a threshold first");
  }

  private needBoard(): void {
    if (this.board.setup) return;
    const message =
      "The board cannot be reached, and keeps its outputs as they were: reconnect it, or switch it off.";
    throw new RigdeckError("no-board", message);
  }

  private cancelPulses(): void {
    for (const cancel of this.pulses.values()) cancel();
    this.pulses.clear();
  }
}
