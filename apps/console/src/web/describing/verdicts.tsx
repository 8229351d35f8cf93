import { VERDICTS, type VerdictValue } from "@rigdeck/protocol";
import { CircleHelp, type LucideIcon, ThumbsDown, ThumbsUp } from "lucide-react";
import { Badge, type Tone } from "../ui/badge.tsx";

const LOOKS: Record<VerdictValue, { label: string; tone: Tone; icon: LucideIcon }> = {
  good: { label: "Good", tone: "ok", icon: ThumbsUp },
  doubtful: { label: "Doubtful", tone: "warning", icon: CircleHelp },
  bad: { label: "Bad", tone: "fault", icon: ThumbsDown },
};

export const VERDICT_OPTIONS = [
  ...VERDICTS.map((value) => ({ value, label: LOOKS[value].label })),
  { value: "none", label: "No verdict" } as const,
];

export function VerdictBadge({ verdict, by }: { verdict: VerdictValue; by: string | null }) {
  const { label, ...look } = LOOKS[verdict];
  return (
    <Badge {...look} title={`The verdict of ${by}`}>
      {label}
    </Badge>
  );
}
