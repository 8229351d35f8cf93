import { Activity, type LucideIcon, OctagonAlert, TriangleAlert } from "lucide-react";
import type { Quality } from "../../server/catalog/quality.ts";
import { Badge, type Tone } from "../ui/badge.tsx";

const LOOKS: Record<Quality, { label: string; tone: Tone; icon: LucideIcon }> = {
  good: { label: "Good", tone: "ok", icon: Activity },
  fair: { label: "Fair", tone: "warning", icon: TriangleAlert },
  poor: { label: "Poor", tone: "fault", icon: OctagonAlert },
};

export const QUALITY_OPTIONS = [
  ...Object.entries(LOOKS).map(([value, { label }]) => ({ value, label })),
  { value: "none", label: "Not measured" },
];

export function QualityBadge({ quality, reason }: { quality: Quality; reason: string | null }) {
  const { label, ...look } = LOOKS[quality];
  return (
    <Badge {...look} title={reason ?? undefined}>
      {label}
    </Badge>
  );
}
