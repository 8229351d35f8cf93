import { sessionOf } from "@rigdeck/protocol";
import { stateName } from "../rig/badges.tsx";
import type { RigSummary } from "../rig/fleet.ts";
import { troublesOf } from "../rig/troubles.ts";

export const GROUPS = {
  All: () => true,
  Recording: (rig: RigSummary) => rig.state === "recording",
  Attention: (rig: RigSummary) => troublesOf(rig).length > 0 || Boolean(rig.preset?.drifted),
};

export type Group = keyof typeof GROUPS;

/** A fault that threatens a session, any other fault, a warning, all is well, never online. */
function urgencyOf(rig: RigSummary): number {
  if (!rig.status) return 4;
  const level = troublesOf(rig)[0]?.level;
  if (level === "fault") return sessionOf(rig.status.state) ? 0 : 1;
  return level === "warning" ? 2 : 3;
}

function textOf(rig: RigSummary): string {
  const session = rig.status && sessionOf(rig.status.state);
  const labels = [session?.subject, session?.project, session?.startedBy];
  return [rig.name, stateName(rig), rig.preset?.name, ...labels].join(" ").toLowerCase();
}

/** The rigs of a group that match every word of the filter: faults first, and otherwise in the order given. */
export function listRigs(rigs: RigSummary[], group: Group, filter: string): RigSummary[] {
  const words = filter.toLowerCase().split(/\s+/);
  return rigs
    .filter((rig) => GROUPS[group](rig) && words.every((word) => textOf(rig).includes(word)))
    .map((rig) => ({ rig, urgency: urgencyOf(rig) }))
    .sort((a, b) => a.urgency - b.urgency)
    .map(({ rig }) => rig);
}
