import type { SessionStatus } from "@rigdeck/protocol";
import {
  CalendarX,
  Check,
  CircleDot,
  CircleHelp,
  type LucideIcon,
  OctagonAlert,
  TriangleAlert,
} from "lucide-react";
import { useFleet } from "../rig/fleet.ts";
import { Badge, type Tone } from "../ui/badge.tsx";

const LOOKS: Record<SessionStatus, { label: string; tone: Tone; icon: LucideIcon }> = {
  recording: { label: "Recording", tone: "recording", icon: CircleDot },
  complete: { label: "Complete", tone: "neutral", icon: Check },
  interrupted: { label: "Interrupted", tone: "warning", icon: TriangleAlert },
  failed: { label: "Failed", tone: "fault", icon: OctagonAlert },
  missed: { label: "Missed", tone: "fault", icon: CalendarX },
};

export function SessionStatusBadge({ status, rig }: { status: SessionStatus; rig: string | null }) {
  const silent = useFleet(
    ({ rigs, lost }) => lost || rigs?.find(({ name }) => name === rig)?.online === false,
  );
  if (status === "recording" && silent)
    return (
      <Badge tone="warning" icon={CircleHelp} title="It was recording when its rig was last heard">
        No word
      </Badge>
    );
  const { label, ...look } = LOOKS[status];
  return <Badge {...look}>{label}</Badge>;
}
