import { RigdeckError, type RigState } from "@rigdeck/protocol";
import type { ActiveSession } from "../sessions/active-session.ts";

/**
 * ```
 * no-board ─found→ idle ⇄ previewing ─start→ recording ─stop→ idle or previewing
 *                  idle or previewing ⇄ measuring-impedance
 * any ─board fails→ faulted ─board is back→ recording if it holds a session, else idle or previewing
 * ```
 */
export type Phase =
  | { kind: "no-board"; reason: string }
  | { kind: "idle" }
  | { kind: "previewing" }
  | { kind: "recording"; session: ActiveSession }
  | { kind: "measuring-impedance"; fractionDone: number }
  | { kind: "faulted"; code: string; reason: string; session: ActiveSession | null };

export function sessionIn(phase: Phase): ActiveSession | null {
  return "session" in phase ? phase.session : null;
}

export function stateOf(phase: Phase): RigState {
  if (phase.kind === "recording") return { ...phase, session: phase.session.progress };
  if (phase.kind === "faulted") return { ...phase, session: phase.session?.progress ?? null };
  return phase;
}

/** Refuses, with the reason, unless the board is there and nothing else is using it. */
export function needRest(phase: Phase, wish: string): void {
  const refusal = (code: string, reason: string) => new RigdeckError(code, `Cannot ${wish}: ${reason}`);
  switch (phase.kind) {
    case "no-board":
    case "faulted":
      throw refusal("no-board", `the rig has no working board. ${phase.reason}`);
    case "recording":
      throw refusal(
        "busy",
        `the rig is recording (started by ${phase.session.facts.startedBy}); stop that first.`,
      );
    case "measuring-impedance":
      throw refusal("busy", "the rig is measuring impedances; wait for that or cancel it.");
  }
}
