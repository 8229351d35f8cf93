import { clsx } from "clsx";
import { CalendarClock, TriangleAlert } from "lucide-react";
import Link from "next/link";
import { clockIn } from "./clock.ts";
import { useLabTime, useOutlook } from "./queries.ts";

/** A rig's next run and what stands in its way, as a link to the schedule; nothing while there is nothing to say. */
export function NextRun({ rig }: { rig: string }) {
  const time = useLabTime().data;
  const { next, problems = [] } = useOutlook().data?.find((each) => each.rig === rig) ?? {};
  const stale = problems.some(({ code }) => code === "not-cancelled");
  if (!time || !(next || stale)) return null;
  // Wherever this is shown, the rig's own state is shown too.
  const cause = problems.find(({ code }) => code !== "rig-offline" && code !== "no-board");
  const Icon = problems.length > 0 ? TriangleAlert : CalendarClock;
  return (
    <Link
      href="/schedule"
      prefetch={false}
      title={problems[0]?.message}
      className={clsx(
        "relative z-10 flex w-fit max-w-full gap-1.5 rounded text-xs hover:underline",
        problems.length > 0 ? "text-warning" : "text-muted",
      )}
    >
      <Icon className="mt-px" />
      <span className="min-w-0">
        <span className="block truncate">
          {next && !stale
            ? `Next run ${clockIn(time.timeZone).moment(next.startUtcMs)}${next.confirmed ? "" : " (not confirmed)"} · ${next.scheduleName}`
            : "A cancellation has not reached this rig"}
        </span>
        {cause && <span className="wrap-anywhere line-clamp-3">{cause.message}</span>}
      </span>
    </Link>
  );
}
