import { formatCount, sessionOf } from "@rigdeck/protocol";
import { formatMoment } from "../ui/moment.ts";
import type { RigSummary } from "./fleet.ts";
import { whyNoBoard } from "./reasons.ts";

export interface Trouble {
  level: "fault" | "warning";
  message: string;
}

/** What a person should know about a rig, the worst first. */
export function troublesOf({ online, status, lastSeenUtcMs }: RigSummary): Trouble[] {
  if (!status) return [];
  const session = sessionOf(status.state);
  if (!online) {
    const next = session
      ? "It was recording, and goes on if only the network is down."
      : "Check its computer, its network and its agent.";
    return [
      { level: "fault", message: `Last heard ${formatMoment(lastSeenUtcMs ?? status.sentAtUtcMs)}. ${next}` },
    ];
  }
  const fault = whyNoBoard(status.state);
  const gaps = session?.gaps ? [`This session has ${formatCount(session.gaps, "gap")}.`] : [];
  const warnings = [...gaps, ...status.warnings.map(({ message }) => message)];
  return [
    ...(fault ? [{ level: "fault" as const, message: fault }] : []),
    ...warnings.map((message) => ({ level: "warning" as const, message })),
  ];
}
