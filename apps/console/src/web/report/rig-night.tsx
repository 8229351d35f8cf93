import { clsx } from "clsx";
import Link from "next/link";
import { useState } from "react";
import { clockInZone } from "../../server/alerts/lab-time.ts";
import type { Entry } from "../../server/report/entries.ts";
import type { Report, RigReport } from "../../server/report/report.ts";
import {
  isWorthALine,
  lengthOf,
  nameOf,
  OUTCOME_WORDS,
  timesOf,
  totalsOf,
} from "../../server/report/words.ts";
import { EmulatedBadge } from "../rig/badges.tsx";
import { Badge, type Tone } from "../ui/badge.tsx";

const QUARTER_HOUR_MS = 900_000;
const LINES_AT_FIRST = 3;
const COLUMNS = "grid items-center gap-x-4 gap-y-1 md:grid-cols-[11rem_minmax(0,1fr)_15rem]";

/** What was recorded is filled, and what was not is an outline, so colour is not the only cue. */
const LOOKS: Record<Entry["outcome"], { tone: Tone; bar: string }> = {
  complete: { tone: "neutral", bar: "bg-ok/75" },
  recording: { tone: "recording", bar: "bg-muted" },
  skipped: { tone: "neutral", bar: "border border-line-strong border-dashed" },
  interrupted: {
    tone: "warning",
    bar: "border border-warning bg-[repeating-linear-gradient(135deg,var(--warning)_0_2px,transparent_2px_5px)]",
  },
  failed: { tone: "fault", bar: "border border-fault bg-fault/15" },
  missed: { tone: "fault", bar: "border border-fault bg-fault/15" },
  stalled: { tone: "fault", bar: "border border-fault border-dashed" },
  unreported: { tone: "fault", bar: "border border-fault border-dashed" },
};

const percentOf = ({ startUtcMs, endUtcMs }: Report, utcMs: number) =>
  100 * Math.min(1, Math.max(0, (utcMs - startUtcMs) / (endUtcMs - startUtcMs)));

export function HourAxis({ report }: { report: Report }) {
  // Every zone's hours begin on a quarter hour of UTC.
  const first = Math.ceil(report.startUtcMs / QUARTER_HOUR_MS);
  const ticks = Array.from({ length: 96 }, (_, index) => (first + index) * QUARTER_HOUR_MS)
    .map((utcMs) => ({ label: clockInZone(utcMs, report.timeZone), left: percentOf(report, utcMs) }))
    .filter(({ label, left }) => /^(00|06|12|18):00$/.test(label) && left > 4 && left < 88);
  return (
    <div aria-hidden className={COLUMNS}>
      <div className="relative h-4 text-2xs text-muted tabular-nums md:col-start-2">
        {ticks.map(({ label, left }) => (
          <span key={left} className="absolute -translate-x-1/2" style={{ left: `${left}%` }}>
            {label}
          </span>
        ))}
        <span className="absolute right-0">now</span>
      </div>
    </div>
  );
}

function EntryLine({ entry, timeZone }: { entry: Entry; timeZone: string }) {
  const { outcome, sessionId, recordedSeconds, remarks } = entry;
  return (
    <li className="wrap-anywhere text-xs leading-5">
      <Badge tone={LOOKS[outcome].tone} className="mr-2">
        {OUTCOME_WORDS[outcome]}
      </Badge>
      {sessionId ? (
        <Link href={`/sessions/${sessionId}`} prefetch={false} className="link font-medium">
          {nameOf(entry)}
        </Link>
      ) : (
        <span className="font-medium">{nameOf(entry)}</span>
      )}
      <span className="text-muted">
        {` · ${timesOf(entry, timeZone)}`}
        {recordedSeconds > 0 && ` · ${lengthOf(recordedSeconds)} recorded`}
      </span>
      {remarks.length > 0 && <p>{remarks.join(" ")}</p>}
    </li>
  );
}

/** One rig's day as a bar, with a line for all that did not simply go as planned. */
export function RigNight({ rig, report }: { rig: RigReport; report: Report }) {
  const [showsAll, setShowsAll] = useState(false);
  const lines = rig.entries
    .filter(isWorthALine)
    .sort((a, b) => Number(!a.remarks[0]) - Number(!b.remarks[0]));
  const hidden = showsAll ? 0 : Math.max(0, lines.length - LINES_AT_FIRST);
  const keyOf = ({ sessionId, startUtcMs, name }: Entry) => sessionId ?? `${startUtcMs} ${name}`;
  return (
    <li className={clsx(COLUMNS, "max-md:grid-cols-[auto_minmax(0,1fr)]")}>
      <h3 className="flex min-w-0 items-center gap-2 font-semibold">
        <span className="truncate">{rig.rig}</span> {rig.emulated && <EmulatedBadge />}
      </h3>
      <div aria-hidden className="relative h-3 rounded-sm bg-raised max-md:col-span-2 max-md:row-start-2">
        {rig.entries.map((entry) => (
          <span
            key={keyOf(entry)}
            title={`${nameOf(entry)}, ${timesOf(entry, report.timeZone)}: ${OUTCOME_WORDS[entry.outcome]}`}
            className={clsx("absolute inset-y-0 rounded-xs", LOOKS[entry.outcome].bar)}
            style={{
              right: `${100 - percentOf(report, entry.endUtcMs)}%`,
              width: `max(3px, ${percentOf(report, entry.endUtcMs) - percentOf(report, entry.startUtcMs)}%)`,
            }}
          />
        ))}
      </div>
      <p className="text-right text-muted text-xs tabular-nums">{totalsOf(rig)}</p>
      {lines.length > 0 && (
        <ul className="col-span-2 mt-0.5 space-y-1.5 md:col-start-2">
          {lines.slice(0, lines.length - hidden).map((entry) => (
            <EntryLine key={keyOf(entry)} entry={entry} timeZone={report.timeZone} />
          ))}
          {hidden > 0 && (
            <li>
              <button type="button" onClick={() => setShowsAll(true)} className="link text-muted text-xs">
                Show {hidden} more
              </button>
            </li>
          )}
        </ul>
      )}
    </li>
  );
}
