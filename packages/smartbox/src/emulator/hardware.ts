import { type Clock, systemClock } from "../driver/clock.ts";
import { FIFO_WORDS, LINES, PORTS, WIRE_OUT } from "../driver/endpoints.ts";
import { FRAMES_PER_BLOCK } from "../driver/frame.ts";
import { Chip } from "./chip.ts";
import { Faults } from "./faults.ts";
import { Firmware } from "./firmware.ts";
import { ScriptedInputs } from "./inputs.ts";
import type { checkOptions, Fault } from "./options.ts";
import { Ports } from "./ports.ts";
import { createSignal } from "./signals/create-signal.ts";

/** A board that runs faster than real time stands still while its FIFO holds this many words. */
const WAITING_BACKLOG_WORDS = 2 ** 20;

/** The box with its headstages, in time: makes the frames that have come due whenever it is touched. */
export class Hardware {
  readonly chips: Chip[];
  readonly inputs: ScriptedInputs;
  readonly faults = new Faults((fault) => this.strike(fault));
  readonly ttlWatchers = new Set<(word: number) => void>();
  firmware: Firmware;
  /** Whether the computer can reach the firmware, which takes a bit file after every plugging in. */
  configured = false;
  /** Goes up each time the cable is pulled, which ends every connection made before. */
  unplugCount = 0;
  /** Emulated time since the board was made. */
  seconds = 0;
  private readonly ports: Ports;
  private readonly clock: Clock;
  private readonly madeAtMs: number;
  private caughtUpAtMs: number;
  private runStartSeconds = 0;
  private framesOwed = 0;
  private readSinceStart = false;
  private ttlOut = 0;

  constructor(private readonly options: ReturnType<typeof checkOptions>) {
    this.clock = options.clock ?? systemClock;
    this.madeAtMs = this.caughtUpAtMs = this.clock.now();
    this.chips = options.headstages
      .toSorted((a, b) => LINES.indexOf(a.line) - LINES.indexOf(b.line))
      .map((spec) => new Chip(spec));
    const sitesPerProbe = this.chips.map(({ amplifiers }) => amplifiers);
    this.ports = new Ports(this.chips, createSignal(options.signal, sitesPerProbe), (index) => ({
      pulled: this.faults.of("headstage-pulled").some(({ port }) => port === PORTS[index]),
      cableMeters: this.faults.of("long-cable").find(({ port }) => port === PORTS[index])?.meters,
    }));
    this.inputs = new ScriptedInputs(
      options.inputs,
      (runSeconds) => this.madeAtMs / 1000 + this.secondsAt(runSeconds),
      (word) => this.seeTtlOut(word),
    );
    this.firmware = new Firmware(this.ports, this.inputs);
    for (const fault of options.faults) {
      // These two need a run to strike in.
      const momentary = fault.kind === "fifo-overflow" || fault.kind === "lost-bytes";
      this.faults.add({ ...fault, atSeconds: fault.atSeconds ?? (momentary ? 1 : undefined) }, 0);
    }
  }

  configure() {
    this.firmware = new Firmware(this.ports, this.inputs);
    this.configured = true;
    this.seeTtlOut(0);
  }

  update(wires: Uint16Array) {
    this.firmware.update(wires);
    this.seeTtlOut(this.firmware.dacs.ttlOut);
  }

  trigger(address: number, bit: number) {
    const { firmware } = this;
    const wasRunning = firmware.running;
    const counterStart = this.faults.of("counter-start")[0]?.sample ?? 0;
    firmware.counterStart = counterStart - (counterStart % FRAMES_PER_BLOCK);
    firmware.trigger(address, bit);
    this.seeTtlOut(firmware.dacs.ttlOut);
    if (wasRunning || !firmware.running) return;
    this.runStartSeconds = this.seconds;
    this.framesOwed = 0;
    this.readSinceStart = false;
    if (firmware.continuous) this.faults.startCounting(this.seconds);
  }

  /** The wire-outs, by address. */
  capture(into: Uint16Array) {
    const { fifo, running, runSeconds, dacs } = this.firmware;
    into[WIRE_OUT.fifoWords] = fifo.words;
    into[WIRE_OUT.fifoWords + 1] = fifo.words >>> 16;
    into[WIRE_OUT.running] = Number(running);
    into[WIRE_OUT.ttlIn] = this.inputs.ttlIn(runSeconds, dacs.ttlOut);
    into[WIRE_OUT.clock] = this.faults.has("clock-unlocked") ? 2 : 3;
    into[WIRE_OUT.mode] = this.options.boardMode;
    into[WIRE_OUT.id] = this.options.boardId;
    into[WIRE_OUT.version] = 1;
  }

  read(into: Uint8Array) {
    this.readSinceStart = true;
    this.firmware.fifo.read(into);
  }

  /** Brings the board up to the present, stopping at each fault so that it strikes at its exact sample. */
  catchUp() {
    const nowMs = this.clock.now();
    let clockSeconds = (nowMs - this.caughtUpAtMs) / 1000;
    this.caughtUpAtMs = nowMs;
    while (clockSeconds > 1e-12) {
      const { speed, seconds } = this;
      const change = Math.max(seconds, this.faults.nextChangeSeconds);
      const step = Math.min(clockSeconds * speed, change - seconds);
      const passed = this.pass(step);
      this.seconds = passed === change - seconds ? change : seconds + passed;
      this.faults.reach(this.seconds);
      if (passed < step) return;
      clockSeconds -= step / speed;
    }
  }

  /** Only the making of frames is hurried: outages, and a run's moments before its first read, take real time. */
  private get speed() {
    const { running, continuous } = this.firmware;
    const outage = this.faults.has("silence") || this.faults.has("unplug");
    return running && !outage && (this.readSinceStart || !continuous) ? this.options.speed : 1;
  }

  private get clockFactor() {
    return 1 + (this.faults.of("clock-error")[0]?.ppm ?? 0) / 1e6;
  }

  private secondsAt(runSeconds: number) {
    return this.firmware.running ? this.runStartSeconds + runSeconds / this.clockFactor : this.seconds;
  }

  /** Makes the frames of that much time. Gives the time that passed, which is less when waiting for the reader. */
  private pass(seconds: number) {
    const { firmware } = this;
    if (!firmware.running || this.faults.has("silence")) return seconds;
    const framesPerSecond = firmware.sampleRateHz * this.clockFactor;
    const waits = this.options.speed > 1 && firmware.continuous && this.configured;
    const room = Math.max(0, (WAITING_BACKLOG_WORDS - firmware.fifo.words) / firmware.wordsPerFrame);
    const passed = waits ? Math.min(seconds, room / framesPerSecond) : seconds;
    this.framesOwed += passed * framesPerSecond;
    const frames = Math.floor(this.framesOwed + 1e-4);
    this.framesOwed -= frames;
    if (this.configured) firmware.advance(frames);
    else firmware.skip(frames);
    return passed;
  }

  private strike(fault: Fault) {
    const { firmware } = this;
    if (fault.kind === "fifo-overflow") firmware.advance(Math.ceil(FIFO_WORDS / firmware.wordsPerFrame));
    if (fault.kind === "lost-bytes") firmware.fifo.lose(fault.bytes / 2, firmware.wordsPerFrame / 2);
    if (fault.kind === "unplug") {
      this.configured = false;
      this.unplugCount++;
    }
  }

  private seeTtlOut(word: number) {
    if (word === this.ttlOut) return;
    this.ttlOut = word;
    for (const watcher of this.ttlWatchers) watcher(word);
  }
}
