import { RigdeckError, type RigState } from "@rigdeck/protocol";
import type { ActiveSession } from "../sessions/active-session.ts";
import type { Take } from "./take.ts";

/**
 * ```
 * no-board ─found→ at rest (idle ⇄ previewing) ⇄ measuring-impedance
 * at rest ─start→ recording ─stop→ at rest
 * at rest ─start armed→ armed ─trigger→ recording ─time after→ armed
 * any ─board fails→ faulted ─board is back→ its session as it was, or at rest
 * ```
 */
export type Phase =
  | { kind: "no-board"; reason: string }
  | { kind: "idle" }
  | { kind: "previewing" }
  | { kind: "armed" | "recording"; take: Take }
  | { kind: "measuring-impedance"; fractionDone: number }
  | { kind: "faulted"; code: string; reason: string; session: ActiveSession | null };

export function takeIn(phase: Phase): Take | null {
  return "take" in phase ? phase.take : null;
}

export function sessionIn(phase: Phase): ActiveSession | null {
  return phase.kind === "faulted" ? phase.session : (takeIn(phase)?.session ?? null);
}

export function phaseOf(take: Take): Phase {
  return { kind: take.session.open ? "recording" : "armed", take };
}

export function stateOf(phase: Phase): RigState {
  if ("take" in phase) return { kind: phase.kind, session: phase.take.session.progress };
  if (phase.kind === "faulted") return { ...phase, session: phase.session?.progress ?? null };
  return phase;
}

/** Why the rig is not at rest, if it is not. */
export function obstacleIn(phase: Phase): { code: string; reason: string; advice: string } | undefined {
  if ("reason" in phase)
    return { code: "no-board", reason: "the rig has no working board", advice: `. ${phase.reason}` };
  if ("take" in phase) {
    const reason = `the rig is ${phase.kind} (started by ${phase.take.session.facts.startedBy})`;
    return { code: "busy", reason, advice: "; stop that first." };
  }
  if (phase.kind !== "measuring-impedance") return undefined;
  return { code: "busy", reason: "the rig is measuring impedances", advice: "; wait for that or cancel it." };
}

/** Refuses, with the reason, unless the board is there and nothing else is using it. */
export function needRest(phase: Phase, wish: string): void {
  const obstacle = obstacleIn(phase);
  if (obstacle) throw new RigdeckError(obstacle.code, `Cannot ${wish}: ${obstacle.reason}${obstacle.advice}`);
}
