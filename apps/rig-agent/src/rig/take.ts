import type { Header } from "@rigdeck/formats";
import { formatDuration, type Settings } from "@rigdeck/protocol";
import type { Run } from "../board/run.ts";
import { type Clock, every } from "../clock.ts";
import { notice, type Report } from "../reporter.ts";
import { BLOCK_SAMPLES, Ring } from "../ring/ring.ts";
import type { ActiveSession } from "../sessions/active-session.ts";
import { FitKeeper } from "../timing/fit-keeper.ts";
import type { LabClock } from "../timing/lab-clock.ts";
import { SampleTimes } from "../timing/sample-times.ts";
import { watchSyncInput } from "../timing/sync-input.ts";
import { TriggerWatch } from "../triggers/trigger-watch.ts";
import type { OutputPanel } from "./output-panel.ts";

const WATCH_INTERVAL_MS = 20;
/** A scheduled session that starts within this keeps its whole length; a later one ends at its planned time. */
const ON_TIME_MS = 1000;

export interface TakeParts {
  run: Run;
  settings: Settings;
  header: Header;
  /** False when the session has had a run before, which a fault or a restart ended. */
  isFirst: boolean;
  clock: Clock;
  labClock: LabClock;
  panel: Pick<OutputPanel, "startSync" | "endSync" | "steadyOutputs">;
  /** Called when a trigger begins a recording, and when that ends. */
  onChange(): void;
}

/** A session's use of one run of the board: one recording throughout, or one for each trigger. */
export class Take {
  readonly triggers: TriggerWatch;
  private readonly times: SampleTimes;
  private readonly fits: FitKeeper;
  private readonly endSample: number;
  private readonly stopWatching: () => void;
  private stopWatchingSync = () => {};
  private mayRecord = true;

  constructor(
    public session: ActiveSession,
    private readonly parts: TakeParts,
  ) {
    const { run, settings, clock, labClock } = parts;
    const { armed } = session.facts;
    this.times = new SampleTimes(run, labClock);
    this.fits = new FitKeeper({ board: new Ring(run.ring), sampleRateHz: run.sampleRateHz, clock, labClock });
    this.endSample =
      run.firstSample +
      BLOCK_SAMPLES *
        Math.max(1, Math.ceil(Math.round(this.secondsToGo() * run.sampleRateHz) / BLOCK_SAMPLES));
    if (!armed) this.record(run.firstSample, 0, run.startedAtUtcMs);
    this.triggers = new TriggerWatch(run, settings, this.times, {
      armed,
      begin: (triggerSample) => this.beginEpisode(triggerSample),
      finish: () => this.finishEpisode(),
      note: (report, sample) => this.note(report, sample),
    });
    const needsWatching = armed || settings.trigger.source !== "none";
    this.stopWatching = needsWatching ? every(clock, WATCH_INTERVAL_MS, () => this.watch()) : () => {};
    this.startSync();
  }

  /** Goes on in another session at the first sample that this one's files will not hold. */
  moveTo(next: ActiveSession): void {
    const { hasFailed } = this.session;
    const finished = this.session.finishRecording();
    this.fits.finish();
    this.session = next;
    const outputs = this.parts.panel.steadyOutputs;
    if (outputs.syncLine === null) {
      this.note({
        level: "info",
        message: "Sync pulses stay off.",
        body: { kind: "outputs-changed", outputs },
      });
    }
    if (!finished) return;
    const { recording, endSample } = finished;
    this.record(hasFailed ? recording.written.nextSample : endSample, recording.cut.zeroSample);
  }

  close(): void {
    this.mayRecord = false;
    this.stopWatching();
    this.stopWatchingSync();
    this.fits.close();
    this.parts.panel.endSync();
  }

  /** Unlike other outputs the pulses always come back after a fault, unless a person had turned them off. */
  private startSync(): void {
    const { run, settings, clock, panel, isFirst } = this.parts;
    const { sendLine, receiveLine } = settings.sync;
    if (receiveLine !== null)
      this.stopWatchingSync = watchSyncInput(run, receiveLine, clock, (report) => this.note(report));
    if (sendLine === null) return;
    const wereTurnedOff = this.session.outputs?.syncLine === null;
    panel.startSync(wereTurnedOff ? null : sendLine);
    if (wereTurnedOff) return;
    const message = `Sync pulses ${isFirst ? "began" : "resumed"} on TTL output ${sendLine}.`;
    this.note(notice("info", "sync-pulses", message));
  }

  private secondsToGo(): number {
    const { run, isFirst } = this.parts;
    const { schedule, plannedSeconds } = this.session.facts;
    const lateMs = schedule ? run.startedAtUtcMs - Date.parse(schedule.plannedStart) : 0;
    if (isFirst && lateMs <= ON_TIME_MS) return plannedSeconds ?? Infinity;
    if (isFirst)
      this.note(
        notice(
          "warning",
          "late-start",
          `It started ${formatDuration(lateMs / 1000)} late, and records the rest.`,
        ),
      );
    return (this.session.plannedEndUtcMs - run.startedAtUtcMs) / 1000;
  }

  private record(
    fromSample: number,
    zeroSample: number,
    startedAtUtcMs = this.times.utcMsOf(fromSample),
  ): void {
    const { run, header } = this.parts;
    const { session } = this;
    const cut = { fromSample, zeroSample, startedAtUtcMs, untilSample: this.endSample };
    this.fits.begin(session.record(run, header, cut), (report) => void session.note(report));
  }

  private watch(): void {
    this.triggers.advance(this.endSample);
    if (this.session.open || this.times.reachedSample < this.endSample) return;
    this.close();
    this.session.reachPlannedEnd();
  }

  private beginEpisode(triggerSample: number): number {
    const { run, settings, onChange } = this.parts;
    const wanted = triggerSample - settings.trigger.leadInSeconds * run.sampleRateHz;
    const fromSample = Math.max(this.times.oldestSample, BLOCK_SAMPLES * Math.floor(wanted / BLOCK_SAMPLES));
    if (!this.mayRecord) return 0;
    this.record(fromSample, triggerSample);
    onChange();
    return (triggerSample - fromSample) / run.sampleRateHz;
  }

  private finishEpisode(): void {
    this.session.finishRecording();
    this.fits.finish();
    this.parts.onChange();
    if (this.parts.settings.trigger.rearm) return;
    this.close();
    this.session.onOver({ reason: "Its one triggered recording is done.", asPlanned: true });
  }

  private note(report: Report, sample?: number): void {
    const position = sample === undefined ? undefined : this.session.open?.positionOf(sample);
    void this.session.note(position ? { ...report, position } : report);
  }
}
