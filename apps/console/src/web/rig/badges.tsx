import type { RigStatus } from "@rigdeck/protocol";
import {
  Activity,
  CircleDot,
  CircleHelp,
  Crosshair,
  FlaskConical,
  Hourglass,
  type LucideIcon,
  OctagonAlert,
  Omega,
  Pause,
  Unplug,
  WifiOff,
} from "lucide-react";
import { Badge, type Tone } from "../ui/badge.tsx";
import { Tooltip } from "../ui/tooltip.tsx";
import { type RigSummary, useFleet } from "./fleet.ts";

const LOOKS = {
  idle: { label: "Idle", tone: "neutral", icon: Pause },
  previewing: { label: "Previewing", tone: "neutral", icon: Activity },
  armed: { label: "Armed", tone: "accent", icon: Crosshair },
  recording: { label: "Recording", tone: "recording", icon: CircleDot },
  "measuring-impedance": { label: "Measuring impedance", tone: "accent", icon: Omega },
  "no-board": { label: "No board", tone: "fault", icon: Unplug },
  faulted: { label: "Fault", tone: "fault", icon: OctagonAlert },
  offline: { label: "Offline", tone: "fault", icon: WifiOff },
  invited: { label: "Not joined yet", tone: "neutral", icon: Hourglass },
  stale: { label: "Stale", tone: "warning", icon: CircleHelp },
} satisfies Record<string, { label: string; tone: Tone; icon: LucideIcon }>;

const lookOf = ({ state, status }: RigSummary) => LOOKS[status ? state : "invited"];

export const stateName = (rig: RigSummary) => lookOf(rig).label;

export function StateBadge({ rig }: { rig: RigSummary }) {
  const lost = useFleet((fleet) => fleet.lost);
  const { label, ...look } = lost ? LOOKS.stale : lookOf(rig);
  return (
    <Badge role="status" aria-label={`State of ${rig.name}`} {...look}>
      {label}
    </Badge>
  );
}

export function EmulatedBadge() {
  return (
    <Tooltip content="No SmartBox is attached: these signals come from the emulator.">
      <Badge icon={FlaskConical} className="border border-line-strong border-dashed bg-transparent">
        Emulated
      </Badge>
    </Tooltip>
  );
}

/** Whether anything that may drive a laser is on. */
export function outputsAreOn({ outputs }: RigStatus): boolean {
  return outputs.highLines.length + outputs.comparators.length > 0 || typeof outputs.syncLine === "number";
}
