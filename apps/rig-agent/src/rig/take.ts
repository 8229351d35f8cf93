import type { Header } from "@rigdeck/formats";
import { formatDuration, type Settings } from "@rigdeck/protocol";
import type { Run } from "../board/run.ts";
import { type Clock, every } from "../clock.ts";
import { notice, type Report } from "../reporter.ts";
import { BLOCK_SAMPLES } from "../ring/ring.ts";
import type { ActiveSession } from "../sessions/active-session.ts";
import type { LabClock } from "../timing/lab-clock.ts";
import { SampleTimes } from "../timing/sample-times.ts";
import { TriggerWatch } from "../triggers/trigger-watch.ts";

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
  /** Called when a trigger begins a recording, and when that ends. */
  onChange(): void;
}

/** A session's use of one run of the board: one recording throughout, or one for each trigger. */
export class Take {
  readonly triggers: TriggerWatch;
  private readonly times: SampleTimes;
  private readonly endSample: number;
  private readonly stopWatching: () => void;
  private mayRecord = true;

  constructor(
    public session: ActiveSession,
    private readonly parts: TakeParts,
  ) {
    const { run, settings, clock, labClock } = parts;
    const { armed } = session.facts;
    this.times = new SampleTimes(run, labClock);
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
  }

  /** Goes on in another session at the first sample that this one's files will not hold. */
  moveTo(next: ActiveSession): void {
    const { hasFailed } = this.session;
    const finished = this.session.finishRecording();
    this.session = next;
    if (!finished) return;
    const { recording, endSample } = finished;
    this.record(hasFailed ? recording.written.nextSample : endSample, recording.cut.zeroSample);
  }

  close(): void {
    this.mayRecord = false;
    this.stopWatching();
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
    this.session.record(run, header, { fromSample, zeroSample, startedAtUtcMs, untilSample: this.endSample });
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
