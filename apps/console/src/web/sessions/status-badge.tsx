import type { SessionStatus } from "@rigdeck/protocol";
import { CalendarX, Check, CircleDot, type LucideIcon, OctagonAlert, TriangleAlert } from "lucide-react";
import { Badge, type Tone } from "../ui/badge.tsx";

const LOOKS: Record<SessionStatus, { label: string; tone: Tone; icon: LucideIcon }> = {
  recording: { label: "Recording", tone: "recording", icon: CircleDot },
  complete: { label: "Complete", tone: "neutral", icon: Check },
  interrupted: { label: "Interrupted", tone: "warning", icon: TriangleAlert },
  failed: { label: "Failed", tone: "fault", icon: OctagonAlert },
  missed: { label: "Missed", tone: "fault", icon: CalendarX },
};

export function SessionStatusBadge({ status }: { status: SessionStatus }) {
  const { label, ...look } = LOOKS[status];
  return <Badge {...look}>{label}</Badge>;
}
