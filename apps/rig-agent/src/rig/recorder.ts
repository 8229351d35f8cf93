import { applyPatch, messageOf, type Outputs, RigdeckError, type Settings } from "@rigdeck/protocol";
import { atMost } from "../clock.ts";
import { notice } from "../reporter.ts";
import type { ActiveSession, Ending } from "../sessions/active-session.ts";
import { sourceChannel, sourceProblem } from "../triggers/source.ts";
import { headerFor } from "../writing/header.ts";
import { needRest, phaseOf, sessionIn, takeIn } from "./phase.ts";
import type { Rig } from "./rig.ts";
import { continuedFacts, type SessionOrder, sessionFacts } from "./session-facts.ts";
import { Take } from "./take.ts";

/** A writer that is stuck on an earlier session's files must not keep the FIFO from being read. */
const WRITER_READY_DEADLINE_MS = 500;

const anyOn = (outputs: Outputs | undefined): outputs is Outputs =>
  !!outputs && outputs.highLines.length + outputs.comparators.length > 0;

function withSourceSaved(settings: Settings): Settings {
  const channel = settings.trigger.saveSource && sourceChannel(settings);
  return channel ? applyPatch(settings, { channels: { [channel]: { enabled: true } } }) : settings;
}

/** The transitions of a rig that begin, resume, move and end a session. */
export class Recorder {
  constructor(private readonly rig: Rig) {}

  /** Like the SmartBox's own program it starts the board anew, so that the files begin at sample 0. */
  start(order: SessionOrder): Promise<ActiveSession> {
    const { rig } = this;
    return rig.act(async () => {
      needRest(rig.phase, "start");
      const problem = order.armed && sourceProblem(rig.settings, rig.board.setup!.channels);
      if (problem && !order.planned) throw problem;
      const facts = sessionFacts(order, rig.parts, rig.board.setup);
      const session = this.adopt(await rig.parts.sessions.begin(facts, rig.bytesPerSecond));
      this.carryOutputs(session, rig.panel.steadyOutputs);
      await this.beginTake(session, true).catch(async (error: unknown) => {
        // A night is not given up because the board failed in its first second.
        if (order.planned && rig.phase.kind === "faulted") {
          void session.note(notice("fault", rig.phase.code, rig.phase.reason));
          return rig.enter({ ...rig.phase, session });
        }
        await this.release(session, { reason: messageOf(error), asPlanned: false });
        throw error;
      });
      return session;
    });
  }

  /** Ends the session at the newest sample; its `ended` tells when the files are closed. */
  stop(ending: Ending, sessionId?: string): Promise<ActiveSession> {
    return this.rig.act(async () => {
      const session = sessionIn(this.rig.phase);
      if (!session)
        throw new RigdeckError("not-recording", "The rig is not recording, so there is nothing to stop.");
      if (sessionId && session.facts.id !== sessionId) {
        throw new RigdeckError(
          "not-recording",
          "That session has already ended, and the rig is recording another.",
        );
      }
      await this.release(session, ending);
      return session;
    });
  }

  /** At the agent's start: holds the session that it was killed in, until the board is found. */
  async recover(): Promise<void> {
    const session = await this.rig.parts.sessions.recover();
    if (!session) return;
    this.rig.enter({
      kind: "faulted",
      code: "restarted",
      reason: "The agent has restarted.",
      session: this.adopt(session),
    });
  }

  /** Within a transition, when the board is back. */
  async resume(session: ActiveSession): Promise<void> {
    await this.beginTake(session, false);
    const { outputs } = session;
    if (!anyOn(outputs)) return;
    const refusal = session.facts.resumeOutputs
      ? await this.rig.panel.restore(outputs).then(() => undefined, messageOf)
      : "This session did not ask for that.";
    const message = refusal
      ? "TTL outputs and comparators are off."
      : "TTL outputs and comparators are on again, as this session asked.";
    void session.note({
      level: "info",
      message,
      body: { kind: "outputs-changed", outputs: this.rig.panel.outputs },
    });
    if (refusal) {
      void session.note(
        notice(
          "warning",
          "outputs-not-resumed",
          `The outputs that were on before the fault were not turned on again. ${refusal}`,
        ),
      );
    }
  }

  /** Within a transition. A planned session outlives the agent, since a reboot must not cost the rest of a night. */
  shutDown(reason: string): void {
    const session = sessionIn(this.rig.phase);
    if (session?.facts.schedule) session.suspend(reason);
    else session?.end({ reason, asPlanned: false });
  }

  /** Call once a second. */
  check(): void {
    const { phase, parts } = this.rig;
    parts.sessions.tick();
    const session = sessionIn(phase);
    if (!session) return;
    const full = parts.sessions.whyFull(session, this.rig.bytesPerSecond);
    if (full) session.onOver({ reason: full, asPlanned: false, needsDisk: true });
    else if (phase.kind === "faulted" && parts.clock.utcMs() >= session.plannedEndUtcMs) {
      session.onOver({ reason: "Its planned end came while the board was away.", asPlanned: false });
    }
  }

  private adopt(session: ActiveSession): ActiveSession {
    session.onOver = (ending) =>
      void this.rig.act(async () => {
        if (sessionIn(this.rig.phase) !== session) return;
        if (!(ending.needsDisk && (await this.moveToSpare(session, ending))))
          await this.release(session, ending);
      });
    return session;
  }

  private carryOutputs(session: ActiveSession, outputs: Outputs | undefined): void {
    if (anyOn(outputs))
      void session.note({
        level: "info",
        message: "It began with outputs on.",
        body: { kind: "outputs-changed", outputs },
      });
  }

  private async beginTake(session: ActiveSession, isFirst: boolean): Promise<void> {
    const { rig } = this;
    const { book, writer, clock, labClock, bufferSeconds } = rig.parts;
    const { armed } = session.facts;
    const { settings } = rig;
    const header = headerFor(armed ? withSourceSaved(settings) : settings, rig.board.setup, book.impedances);
    await rig.board.start(bufferSeconds + (armed ? settings.trigger.leadInSeconds : 0), (run) => {
      const onChange = () => takeIn(rig.phase) === take && rig.enter(phaseOf(take));
      const take: Take = new Take(session, {
        run,
        settings,
        header,
        isFirst,
        clock,
        labClock,
        panel: rig.panel,
        onChange,
      });
      rig.enter(phaseOf(take));
      return atMost(clock, WRITER_READY_DEADLINE_MS, writer.ready());
    });
  }

  /** Goes on as a new session on the other disk, without a break in the samples. False if there is none with room. */
  private async moveToSpare(session: ActiveSession, { reason }: Ending): Promise<boolean> {
    const { rig } = this;
    const facts = continuedFacts(session, rig.parts.clock);
    const next = await rig.parts.sessions
      .beginOnSpare(session, facts, rig.bytesPerSecond)
      .catch(() => undefined);
    if (!next) return false;
    this.adopt(next);
    if (rig.phase.kind === "faulted") rig.enter({ ...rig.phase, session: next });
    else takeIn(rig.phase)?.moveTo(next);
    this.carryOutputs(next, session.outputs);
    void next.note(notice("warning", "moved-to-spare", `Recording has moved to the spare folder. ${reason}`));
    session.end({ reason: `Its disk filled, and it continues in ${next.folder}.`, asPlanned: true });
    rig.onChange();
    return true;
  }

  /** A board that fails on the way to rest is a fault of its own, and no reason to fail the stop. */
  private async release(session: ActiveSession, ending: Ending): Promise<void> {
    const { rig } = this;
    session.end(ending);
    if (rig.phase.kind === "faulted") rig.enter({ ...rig.phase, session: null });
    else if (takeIn(rig.phase)) rig.enter({ kind: "previewing" });
    await rig.rest().catch(() => {});
  }
}
