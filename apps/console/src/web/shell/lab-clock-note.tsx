import { Globe } from "lucide-react";
import { labLeadHours } from "../ui/moment.ts";

/** Tells a viewer in another zone whose clocks the times on the page follow. */
export function LabClockNote({ timeZone }: { timeZone: string }) {
  const hours = labLeadHours(Date.now());
  if (hours === 0) return null;
  return (
    <aside
      aria-label="Time zone"
      className="flex shrink-0 items-center gap-1.5 border-b bg-panel px-3 py-1 text-muted text-xs"
    >
      <Globe />
      Times are the lab's: {timeZone.replaceAll("_", " ")}, {+Math.abs(hours).toFixed(2)} h{" "}
      {hours > 0 ? "ahead of" : "behind"} yours.
    </aside>
  );
}
