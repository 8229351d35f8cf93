import { formatCount } from "@rigdeck/protocol";
import { clsx } from "clsx";
import { Bookmark, GitCompareArrows, OctagonAlert, TriangleAlert, Zap } from "lucide-react";
import { outputsAreOn } from "../rig/badges.tsx";
import type { RigSummary } from "../rig/fleet.ts";
import type { Trouble } from "../rig/troubles.ts";
import { Badge } from "../ui/badge.tsx";

export function TroubleLine({ level, message, className }: Trouble & { className: string }) {
  const Icon = level === "fault" ? OctagonAlert : TriangleAlert;
  return (
    <p
      title={message}
      className={clsx("flex min-w-0 gap-1.5 text-xs", level === "fault" ? "text-fault" : "text-warning")}
    >
      <Icon className="mt-px" />
      <span className={clsx("wrap-anywhere", className)}>{message}</span>
    </p>
  );
}

/** The preset, outputs that are on, and flagged channels. */
export function RigBadges({ rig: { preset, status, online } }: { rig: RigSummary }) {
  return (
    <>
      {status && outputsAreOn(status) && (
        <Badge tone="warning" icon={Zap}>
          Outputs on
        </Badge>
      )}
      {preset && (
        <Badge
          tone={preset.drifted ? "warning" : "neutral"}
          icon={preset.drifted ? GitCompareArrows : Bookmark}
        >
          <span className="max-w-56 truncate">
            {preset.drifted ? `Drifted from ${preset.name}` : preset.name}
          </span>
        </Badge>
      )}
      {online && status && status.flaggedChannels > 0 && (
        <Badge title="Dead, saturated, noisy or humming">
          {formatCount(status.flaggedChannels, "flagged channel")}
        </Badge>
      )}
    </>
  );
}
