import type { RigEvent } from "@rigdeck/protocol";
import { clsx } from "clsx";
import { Dot, Flag, OctagonAlert, TriangleAlert } from "lucide-react";

const LEVELS = {
  info: { icon: Dot, colour: "" },
  warning: { icon: TriangleAlert, colour: "text-warning" },
  fault: { icon: OctagonAlert, colour: "text-fault" },
};

export function EventMessage({ event: { level, message, body } }: { event: RigEvent }) {
  const { icon, colour } = LEVELS[level];
  const Icon = body.kind === "marker" ? Flag : icon;
  return (
    <span className={clsx("flex gap-2", colour)}>
      <Icon className={clsx("mt-0.75", !colour && "text-muted")} />
      <span className="wrap-anywhere">
        {message}
        {body.kind === "marker" && <span className="text-muted"> · marked by {body.by}</span>}
      </span>
    </span>
  );
}
