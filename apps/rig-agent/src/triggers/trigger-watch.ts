import {
  type CommandInput,
  type CommandOutput,
  type EventBody,
  formatCount,
  formatDuration,
  type Settings,
  type TriggerOutcome,
} from "@rigdeck/protocol";
import { Follower } from "../analysis/follower.ts";
import type { Run } from "../board/run.ts";
import { notice, type Report } from "../reporter.ts";
import type { SampleTimes } from "../timing/sample-times.ts";
import { Episodes, type Verdict } from "./episodes.ts";
import { sourceChannel, sourceProblem, watchSource } from "./source.ts";

type Cause = Omit<Extract<EventBody, { kind: "trigger" }>, "kind" | "outcome">;

/** What a trigger can do to the session that is watched. Samples are the board's. */
export interface Triggered {
  readonly armed: boolean;
  /** Begins a recording around this sample, and gives the seconds of lead-in that it has. */
  begin(triggerSample: number): number;
  finish(): void;
  note(report: Report, sample?: number): void;
}

export function triggerReport(cause: Cause, outcome: TriggerOutcome, message: string): Report {
  return {
    level: outcome === "dropped" ? "warning" : "info",
    message,
    body: { kind: "trigger", ...cause, outcome },
  };
}

/** The cause that a `trigger` command stands for, and its name in messages. */
export function commandCause({ origin, causeUtcMs }: CommandInput<"trigger">, by: string, nowUtcMs: number) {
  const cause: Cause = { source: origin ? "rig" : "command", causeUtcMs: causeUtcMs ?? nowUtcMs, origin };
  return { cause, name: origin?.rig ?? by };
}

/** Watches one run for the rig's own trigger, and takes those of people and other rigs. */
export class TriggerWatch {
  private readonly follower: Follower;
  private readonly episodes: Episodes;
  private readonly findActive: ReturnType<typeof watchSource>;
  private nextSample: number;
  private lastActiveSample = -Infinity;
  private limitedCount = 0;

  constructor(
    private readonly run: Run,
    private readonly settings: Settings,
    private readonly times: SampleTimes,
    private readonly session: Triggered,
  ) {
    this.follower = new Follower(run, Infinity);
    this.episodes = new Episodes(settings.trigger, run.sampleRateHz);
    this.findActive = watchSource(run, settings);
    this.nextSample = run.firstSample;
    const problem = sourceProblem(settings, run.channels);
    if (problem)
      session.note(notice(session.armed ? "fault" : "warning", "trigger-unwatched", problem.message));
  }

  /** Looks at what the board has brought since the last call, up to `untilSample`. */
  advance(untilSample: number): void {
    for (const span of this.follower.news()) {
      if (span.firstSample > this.nextSample && this.session.armed && !this.episodes.current) {
        const message = `${formatCount(span.firstSample - this.nextSample, "sample")} were lost while armed, so a trigger may have gone unseen.`;
        this.session.note(notice("fault", "trigger-unwatched", message));
      }
      for (const [first, last] of this.findActive(span)) {
        if (first < untilSample) this.takeOwn(first, last);
      }
      this.nextSample = span.firstSample + span.samples;
      this.passTo(this.nextSample);
    }
  }

  /** A trigger by command. It is cut from the buffer at the time of its cause, however late it comes. */
  take(input: CommandInput<"trigger">, by: string): CommandOutput<"trigger"> {
    const { cause, name } = commandCause(input, by, this.times.labNowUtcMs());
    const sample = this.times.sampleAt(cause.causeUtcMs);
    const answer = (outcome: TriggerOutcome, message: string) => {
      this.session.note(triggerReport(cause, outcome, message), outcome === "dropped" ? undefined : sample);
      return { outcome, message };
    };
    const drop = (reason: string) => answer("dropped", `A trigger from ${name} was dropped: ${reason}.`);
    const age = `its cause lies ${formatDuration(Math.max(0, this.times.labNowUtcMs() - cause.causeUtcMs) / 1000)} back`;

    if (sample < this.run.firstSample) return drop(`${age}, before the board began this run`);
    if (input.action === "mark" || !this.session.armed) return answer("marked", `Trigger from ${name}.`);
    if (sample < this.times.oldestSample) return drop(`${age}, and the buffer no longer holds it`);
    const verdict = this.judge(sample, sample);
    if (verdict === "started") return answer(verdict, this.begin(`Triggered by ${name}`));
    if (verdict === "extended") return answer(verdict, `A trigger from ${name} extended the recording.`);
    return drop(
      verdict === "limited" ? "the limit of triggers in an hour is reached" : "it came within the hold-off",
    );
  }

  private takeOwn(first: number, last: number): void {
    const isOnset = first > this.lastActiveSample + 1;
    this.lastActiveSample = last;
    this.passTo(first);
    if (this.judge(first, last, isOnset) !== "started") return;

    const { source, polarity } = this.settings.trigger;
    if (source === "none") return;
    const { triggerSample } = this.episodes.current!;
    const cause = { source, causeUtcMs: this.times.labUtcMsOf(triggerSample), origin: null };
    const what = `${source === "spike-rate" ? "the spike rate of " : ""}${sourceChannel(this.settings)} going ${polarity}`;
    const report = this.session.armed
      ? triggerReport(cause, "started", this.begin(`Triggered by ${what}`))
      : triggerReport(cause, "marked", `Trigger from ${what}.`);
    this.session.note(report, triggerSample);
  }

  /** The rate limit is on record when it first bites and when it lifts, never once for each trigger. */
  private judge(first: number, last: number, isOnset = true): Verdict {
    const verdict = this.episodes.cause(first, last);
    if (verdict === "limited" && isOnset && this.limitedCount++ === 0) {
      const message = `The limit of ${this.settings.trigger.maxPerHour} triggers in an hour is reached, so further ones are ignored: check the source for chatter.`;
      this.session.note(notice("warning", "triggers-limited", message));
    }
    if (verdict === "started" && this.limitedCount > 0) {
      this.session.note(
        notice("info", "triggers-resumed", `Triggers count again, after ${this.limitedCount} were ignored.`),
      );
      this.limitedCount = 0;
    }
    return verdict;
  }

  private begin(sentence: string): string {
    const { leadInSeconds } = this.settings.trigger;
    const seconds = this.session.begin(this.episodes.current!.triggerSample);
    if (seconds >= leadInSeconds) return `${sentence}.`;
    return `${sentence}, with only ${formatDuration(seconds)} of the ${formatDuration(leadInSeconds)} of lead-in in the buffer.`;
  }

  private passTo(sample: number): void {
    if (this.episodes.passTo(sample) && this.session.armed) this.session.finish();
  }
}
