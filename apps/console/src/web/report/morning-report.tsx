import { useQuery } from "@tanstack/react-query";
import { clsx } from "clsx";
import { ChevronDown, CircleCheck, Moon, OctagonAlert, TriangleAlert } from "lucide-react";
import Link from "next/link";
import { useState } from "react";
import type { Report } from "../../server/report/report.ts";
import { LevelIcon } from "../alerts/alert-row.tsx";
import { trpc } from "../api/trpc.ts";
import { Notice } from "../ui/states.tsx";
import { HourAxis, RigNight } from "./rig-night.tsx";

const REFRESH_MS = 5000;
const MAX_ALERTS = 4;

const VERDICTS = {
  good: { icon: CircleCheck, look: "bg-ok/10 text-ok" },
  doubtful: { icon: TriangleAlert, look: "bg-warning/10 text-warning" },
  bad: { icon: OctagonAlert, look: "bg-fault/10 text-fault" },
  empty: { icon: Moon, look: "bg-raised text-muted" },
};

/** The last 24 hours in one line. It opens by itself when samples are missing. */
export function MorningReport() {
  const { data: report, error } = useQuery(
    trpc.report.get.queryOptions(undefined, { refetchInterval: REFRESH_MS }),
  );
  const [choice, setChoice] = useState<boolean>();
  if (!report && error)
    return <Notice level="warning">The morning report did not load. {error.message}</Notice>;
  if (!report)
    return (
      <p role="status" className="card flex h-15.5 shrink-0 items-center px-4 text-muted">
        Loading the morning report…
      </p>
    );

  const { icon: Icon, look } = VERDICTS[report.verdict];
  const hasDetails = report.rigs.length + report.openAlerts.length > 0;
  const isOpen = hasDetails && (choice ?? report.verdict === "bad");
  return (
    <section aria-label="Morning report" className={clsx("card shrink-0", error && "stale")}>
      <div className="relative flex items-center gap-3 px-3 py-2.5">
        <span className={clsx("grid size-8 shrink-0 place-content-center rounded-full", look)}>
          <Icon className="size-4.5!" />
        </span>
        <div className="min-w-0 grow">
          <h2 className="wrap-anywhere font-semibold text-[15px] leading-snug">{report.headline}</h2>
          <p className="text-muted text-xs leading-5">
            The last 24 hours{isOpen && `, in ${report.timeZone} time`}
          </p>
        </div>
        {hasDetails && (
          <button
            type="button"
            aria-expanded={isOpen}
            onClick={() => setChoice(!isOpen)}
            className="flex shrink-0 items-center gap-1 rounded px-1 text-muted after:absolute after:inset-0 hover:text-ink"
          >
            <span className="max-sm:sr-only">Details</span>
            <ChevronDown className={clsx("transition-transform", isOpen && "rotate-180")} />
          </button>
        )}
      </div>
      {isOpen && <Details report={report} />}
    </section>
  );
}

function Details({ report }: { report: Report }) {
  const { rigs, openAlerts } = report;
  return (
    <>
      {rigs.length > 0 && (
        <div className="space-y-3 border-t px-3 pt-2 pb-3 sm:px-4">
          <HourAxis report={report} />
          <ul className="-mt-2 space-y-3">
            {rigs.map((rig) => (
              <RigNight key={rig.rig} rig={rig} report={report} />
            ))}
          </ul>
        </div>
      )}
      {openAlerts.length > 0 && (
        <div className="flex flex-wrap gap-x-5 gap-y-1 border-t px-3 py-2.5 sm:px-4">
          {openAlerts.slice(0, MAX_ALERTS).map(({ id, level, title, acknowledgedBy }) => (
            <p key={id} className="wrap-anywhere flex gap-1.5">
              <LevelIcon level={level} quiet={acknowledgedBy !== null} />
              {title}
            </p>
          ))}
          <Link href="/alerts" className="link sm:ml-auto max-sm:w-full">
            {openAlerts.length > MAX_ALERTS ? `See all ${openAlerts.length} open alerts` : "See the alerts"}
          </Link>
        </div>
      )}
    </>
  );
}
