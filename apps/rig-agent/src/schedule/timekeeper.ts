import {
  check,
  formatDuration,
  isoWithOffset,
  messageOf,
  Plan,
  type PlannedSession,
  type ScheduleOrders,
} from "@rigdeck/protocol";
import { every } from "../clock.ts";
import { notice } from "../reporter.ts";
import { changeSettings } from "../rig/change-settings.ts";
import { startImpedanceTest } from "../rig/impedance.ts";
import { obstacleIn, sessionIn } from "../rig/phase.ts";
import type { Rig } from "../rig/rig.ts";
import { type SessionOrder, sessionFacts } from "../rig/session-facts.ts";
import type { ActiveSession } from "../sessions/active-session.ts";
import { LEAST_STEP_MS, madeUpEnds, watchForSteps } from "./clock-steps.ts";
import type { PlanBook } from "./plan-book.ts";

const TICK_MS = 100;
const RETRY_MS = 1000;
/** How long before a start its preset is applied; an impedance test is begun earlier, but not at the last moment. */
const PRESET_LEAD_MS = 5000;
const IMPEDANCE_LEAD_MS = 90_000;
const LEAST_IMPEDANCE_MS = 10_000;

/** What has happened to a pending session since the agent started. */
interface Attempt {
  prepared?: boolean;
  measured?: boolean;
  /** Why it has not begun. */
  obstacle?: string;
  /** Replaces the planned end, after the clock has jumped over that. */
  endUtcMs?: number;
}

/** Starts the rig's planned sessions by its own clock and from its own disk, and reports those that it cannot. */
export class Timekeeper {
  private readonly attempts = new Map<string, Attempt>();
  private readonly newStepMs: () => number;
  private busy = false;
  private retryAtMs = 0;
  private stopTicking = () => {};

  /** Make it before the rig opens, so that it hears of a planned session that is taken up again. */
  constructor(
    private readonly rig: Rig,
    private readonly book: PlanBook,
  ) {
    this.newStepMs = watchForSteps(this.clock);
    rig.parts.sessions.onSession = (session) => this.follow(session);
  }

  /** Infinity with nothing planned. */
  get msToNextStart(): number {
    return (this.book.pending[0]?.startUtcMs ?? Infinity) - this.clock.utcMs();
  }

  /** A plan that cannot be read is refused, and the one before it stands. Never fails. */
  async takePlan(json: string): Promise<void> {
    try {
      const plan = check(Plan, JSON.parse(json));
      if (plan.tag !== this.book.tag) await this.book.replace(plan);
    } catch (error) {
      this.rig.parts.reporter.report(
        notice("fault", "plan-refused", `The rig could not store its schedule. ${messageOf(error)}`),
      );
    }
  }

  start(): void {
    this.stopTicking = every(this.clock, TICK_MS, () => void this.tick());
  }

  close(): void {
    this.stopTicking();
  }

  private get clock() {
    return this.rig.parts.clock;
  }

  private async tick(): Promise<void> {
    this.noticeClockStep();
    this.endIfOverdue();
    const next = this.book.pending.find((planned) => !this.mayYetCome(planned));
    if (!next || this.busy) return;
    this.busy = true;
    try {
      await this.attend(next, this.book.plan!.schedules[next.scheduleId]!);
    } catch (error) {
      this.attemptOf(next).obstacle = messageOf(error);
      this.retryAtMs = this.clock.uptimeMs() + RETRY_MS;
    } finally {
      this.busy = false;
    }
  }

  private async attend(planned: PlannedSession, orders: ScheduleOrders): Promise<void> {
    const attempt = this.attemptOf(planned);
    const now = this.clock.utcMs();
    const msToGo = planned.startUtcMs - now;
    if (now >= this.endOf(planned)) return this.miss(planned, orders);
    if (this.clock.uptimeMs() < this.retryAtMs) return;
    if (msToGo <= 0) return this.begin(planned, orders);

    const leadMs = orders.impedanceBefore ? IMPEDANCE_LEAD_MS : PRESET_LEAD_MS;
    if (msToGo > leadMs || attempt.prepared || obstacleIn(this.rig.phase)) return;
    attempt.prepared = true;
    await this.applyPreset(orders);
    attempt.measured = orders.impedanceBefore && msToGo > LEAST_IMPEDANCE_MS;
    if (attempt.measured) await this.measure(orders);
  }

  private async begin(planned: PlannedSession, orders: ScheduleOrders): Promise<void> {
    const { rig } = this;
    const running = sessionIn(rig.phase)?.facts;
    if (running && !running.schedule && orders.ifBusy === "take-over") {
      await rig.recorder.stop(
        { reason: `Stopped for the schedule "${orders.name}", which takes over.`, asPlanned: true },
        running.id,
      );
    }
    if (rig.phase.kind === "measuring-impedance") await rig.board.cancelImpedance();
    const obstacle = obstacleIn(rig.phase);
    if (obstacle) {
      this.attemptOf(planned).obstacle =
        `Throughout its time, ${obstacle.reason}${"reason" in rig.phase ? obstacle.advice : "."}`;
      return;
    }
    const { measured } = this.attemptOf(planned);
    const presetFailure = await this.applyPreset(orders);
    const session = await rig.recorder.start(this.orderOf(planned, orders));
    this.attempts.delete(planned.id);
    if (presetFailure) void session.note(notice("warning", "preset-failed", presetFailure));
    if (orders.impedanceBefore && !measured) {
      void session.note(
        notice("warning", "impedance-failed", "There was no time for the impedance test before the start."),
      );
    }
  }

  private async miss(planned: PlannedSession, orders: ScheduleOrders): Promise<void> {
    const { parts, board } = this.rig;
    const facts = {
      ...sessionFacts(this.orderOf(planned, orders), parts, board.setup),
      startedAt: isoWithOffset(planned.startUtcMs),
    };
    const message =
      this.attemptOf(planned).obstacle ?? "The agent was not running at its time, or learned of it too late.";
    await parts.reporter.publish(
      parts.reporter.event({ level: "fault", message, body: { kind: "session-missed", facts } }, facts.id),
    );
    this.attempts.delete(planned.id);
    await this.book.settle(planned.id);
  }

  private follow(session: ActiveSession): void {
    const { schedule } = session.facts;
    if (!schedule) return;
    // If the disk refuses this, the id is still settled for as long as the agent runs.
    this.book.settle(schedule.plannedId).catch(() => {});
    const orders = this.book.plan?.schedules[schedule.id];
    if (!orders?.impedanceAfter) return;
    void session.ended.then(({ status }) =>
      status !== "recording" && !sessionIn(this.rig.phase) ? this.measure(orders) : undefined,
    );
  }

  /** Gives the reason if it fails. A night with the settings as they are is better than none. */
  private async applyPreset({ preset, name }: ScheduleOrders): Promise<string | undefined> {
    if (!preset) return undefined;
    const change = {
      basedOnRevision: this.rig.parts.book.revision,
      patch: preset.patch,
      resetChannels: false,
    };
    return changeSettings(this.rig, change, `The schedule "${name}"`).then(
      () => undefined,
      (error: unknown) =>
        `The preset "${preset.name}" could not be applied, so it records with the settings as they were. ${messageOf(error)}`,
    );
  }

  private async measure({ subject }: ScheduleOrders): Promise<void> {
    await startImpedanceTest(this.rig, { subject }).catch((error: unknown) =>
      this.rig.note(notice("warning", "impedance-failed", messageOf(error))),
    );
  }

  private noticeClockStep(): void {
    const stepMs = this.newStepMs();
    if (stepMs === 0) return;
    const message = `The computer's clock jumped ${stepMs > 0 ? "forward" : "back"} by ${formatDuration(Math.abs(stepMs) / 1000)}.`;
    this.rig.note(notice("warning", "clock-stepped", message));

    const now = this.clock.utcMs();
    // A planned session under way counts samples, so it ends that much later by the clock.
    const running = sessionIn(this.rig.phase);
    const busyUntilUtcMs = running?.facts.schedule ? running.plannedEndUtcMs + stepMs : now;
    const ends = madeUpEnds(this.book.pending, stepMs, Math.max(now, busyUntilUtcMs));
    for (const planned of this.book.pending) {
      const endUtcMs = ends.get(planned.id);
      if (endUtcMs === undefined && planned.endUtcMs > now) {
        // A step back has given it its own time again.
        if (stepMs < 0) this.attempts.delete(planned.id);
        continue;
      }
      const attempt = this.attemptOf(planned);
      attempt.endUtcMs = endUtcMs ?? (attempt.endUtcMs && attempt.endUtcMs + stepMs);
      attempt.obstacle = `${message} It may have been asleep.`;
    }
  }

  /** Over by this computer's clock but not by the console's: it is kept for when the clock is put right. */
  private mayYetCome(planned: PlannedSession): boolean {
    return this.clock.utcMs() >= this.endOf(planned) && this.rig.parts.labClock.utcMs() < planned.endUtcMs;
  }

  /** A session resumed after a power cut may have counted its rest by a clock that was not set yet. */
  private endIfOverdue(): void {
    const session = sessionIn(this.rig.phase);
    if (session?.wasTakenUp && this.clock.utcMs() > session.plannedEndUtcMs + LEAST_STEP_MS)
      session.reachPlannedEnd();
  }

  private orderOf(planned: PlannedSession, orders: ScheduleOrders): SessionOrder {
    const { id, scheduleId, groupId, startUtcMs, endUtcMs } = planned;
    const { name, subject, project, notes, armed, resumeOutputs } = orders;
    const plannedEnd = isoWithOffset(this.endOf(planned));
    return {
      ...{ subject, project, notes, armed, resumeOutputs, groupId },
      by: `schedule "${name}"`.slice(0, 200),
      durationSeconds: (endUtcMs - startUtcMs) / 1000,
      planned: { id: scheduleId, name, plannedId: id, plannedStart: isoWithOffset(startUtcMs), plannedEnd },
    };
  }

  private endOf(planned: PlannedSession): number {
    return this.attempts.get(planned.id)?.endUtcMs ?? planned.endUtcMs;
  }

  private attemptOf(planned: PlannedSession): Attempt {
    const attempt = this.attempts.get(planned.id) ?? {};
    this.attempts.set(planned.id, attempt);
    return attempt;
  }
}
