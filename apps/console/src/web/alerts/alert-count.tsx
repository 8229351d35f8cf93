import { clsx } from "clsx";
import { useOpenAlerts } from "./open-alerts.ts";

/** For the navigation: how many alerts need attention. */
export function AlertCount() {
  const urgent = useOpenAlerts()?.urgent;
  if (!urgent?.[0]) return null;
  return (
    <span
      className={clsx(
        "relative ml-1.5 inline-block min-w-4 rounded-full px-1 text-center align-[1px] font-semibold text-2xs text-page tabular-nums",
        urgent[0].level === "fault" ? "bg-fault" : "bg-warning",
      )}
    >
      {urgent.length > 99 ? "99+" : urgent.length}
      <span className="sr-only"> to attend to</span>
    </span>
  );
}
