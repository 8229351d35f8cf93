import { formatBytes, formatCount, formatDuration, formatRate } from "@rigdeck/protocol";
import { clsx } from "clsx";
import { ArrowDown, ArrowUp, Unplug } from "lucide-react";
import Link from "next/link";
import type { Answers } from "../api/trpc.ts";
import { VerdictBadge } from "../describing/verdicts.tsx";
import { EmulatedBadge } from "../rig/badges.tsx";
import { SessionThumbnail } from "../sessions/session-thumbnail.tsx";
import { SessionStatusBadge } from "../sessions/status-badge.tsx";
import { Badge } from "../ui/badge.tsx";
import { Checkbox } from "../ui/checkbox.tsx";
import { formatMoment } from "../ui/moment.ts";
import { ScrollingTable } from "../ui/table-card.tsx";
import type { Ticks } from "../ui/ticks.ts";
import { QualityBadge } from "./quality-badge.tsx";
import type { Listing, Order } from "./use-listing.ts";

type Row = Answers["sessions"]["list"]["sessions"][number];

/** A phone shows the first three columns, with the gist of the others under the start. */
const PHONE_COLUMNS = "max-sm:*:nth-[n+4]:hidden max-2xl:*:not-last:pr-0!";

const COLUMNS: { label: string; sort: Order["sort"]; first: Order["order"]; className?: string }[] = [
  { label: "Started", sort: "started", first: "desc" },
  { label: "Status", sort: "status", first: "desc" },
  { label: "Subject", sort: "subject", first: "asc" },
  { label: "Project", sort: "project", first: "asc" },
  { label: "Rig", sort: "rig", first: "asc" },
  { label: "Length", sort: "length", first: "desc", className: "text-right" },
  { label: "Channels", sort: "channels", first: "desc", className: "text-right" },
  { label: "Size", sort: "size", first: "desc", className: "text-right" },
  { label: "Quality", sort: "quality", first: "desc" },
];

function Heading({
  column,
  listing: { ordering, change },
}: {
  column: (typeof COLUMNS)[number];
  listing: Listing;
}) {
  const { label, sort, first, className } = column;
  const order = ordering.sort === sort ? ordering.order : undefined;
  const next = order ? (order === "asc" ? "desc" : "asc") : first;
  return (
    <th aria-sort={order && (order === "asc" ? "ascending" : "descending")} className={className}>
      <button
        type="button"
        onClick={() => change({ sort, order: next })}
        className={clsx("inline-flex items-center gap-1 rounded-sm hover:text-ink", order && "text-ink")}
      >
        {label}
        {order && (order === "asc" ? <ArrowUp className="size-3!" /> : <ArrowDown className="size-3!" />)}
      </button>
    </th>
  );
}

const titleOf = ({ startedAt, name }: Row) => (startedAt ? formatMoment(startedAt) : name);

function Under({ children, className }: { children: string; className?: string }) {
  return <span className={clsx("block truncate text-muted text-xs", className)}>{children}</span>;
}

function SessionRow({ session, ticks }: { session: Row; ticks: Ticks<string> }) {
  const { id, kind, path, rig, subject, quality, verdict, gapCount } = session;
  const title = titleOf(session);
  const length =
    session.layout === "header-only" ? "Header only" : formatDuration(session.samples / session.sampleRateHz);
  const detail = kind === "recording" ? path.split(/[\\/]/).slice(-2).join("/") : session.notes;
  const source = session.startSource?.replace("-", " ");
  return (
    <tr className={clsx("relative", ticks.has(id) ? "bg-accent/5" : "hover:bg-page", PHONE_COLUMNS)}>
      <td className="w-0 pr-0! *:z-10">
        <Checkbox label={`Select ${title}`} {...ticks.bind(id)} />
      </td>
      <th scope="row">
        <span className="flex items-center gap-3">
          <SessionThumbnail thumbnail={session.thumbnail} className="h-8 w-24 max-sm:hidden" />
          <span className="max-w-44 sm:max-w-60">
            <Link
              href={`/sessions/${id}`}
              prefetch={false}
              className="block truncate font-medium tabular-nums after:absolute after:inset-0"
            >
              {title}
              {kind === "recording" && (
                <span
                  title={source && `From the ${source}`}
                  className="relative z-10 ml-1.5 font-normal text-2xs text-muted max-sm:hidden"
                >
                  {source ? "zone unknown" : "start unknown"}
                </span>
              )}
            </Link>
            <Under className="max-sm:hidden">{detail}</Under>
            <Under className="sm:hidden">
              {[subject, length, rig ?? session.name].filter(Boolean).join(" · ")}
            </Under>
          </span>
        </span>
      </th>
      <td>
        <span className="flex flex-wrap items-center gap-x-1.5 gap-y-1">
          <SessionStatusBadge status={session.status} rig={rig} />
          {gapCount > 0 && <span className="text-warning text-xs">{formatCount(gapCount, "gap")}</span>}
          {session.emulated && <EmulatedBadge />}
          {session.unreachable && <Badge icon={Unplug}>Unreachable</Badge>}
        </span>
      </td>
      <td className="max-w-44 truncate">
        {subject}
        <Under>{session.experimenter}</Under>
      </td>
      <td className="max-w-44 truncate">
        {session.project}
        <Under>{session.tags.join(", ")}</Under>
      </td>
      <td>{rig}</td>
      <td className="text-right">{length}</td>
      <td className="text-right">
        {session.amplifierChannels}
        <Under>{formatRate(session.sampleRateHz)}</Under>
      </td>
      <td className="text-right">{formatBytes(session.bytes)}</td>
      <td className="*:relative">
        {quality && <QualityBadge quality={quality} reason={session.qualityReason} />}
      </td>
      <td className="*:relative">{verdict && <VerdictBadge verdict={verdict} by={session.verdictBy} />}</td>
    </tr>
  );
}

export function SessionTable({
  sessions,
  listing,
  ticks,
}: {
  sessions: Row[];
  listing: Listing;
  ticks: Ticks<string>;
}) {
  return (
    <ScrollingTable label="Sessions">
      <thead>
        <tr className={PHONE_COLUMNS}>
          <th className="pr-0!">
            <Checkbox label="Select this page" {...ticks.bind(...sessions.map(({ id }) => id))} />
          </th>
          {COLUMNS.map((column) => (
            <Heading key={column.sort} column={column} listing={listing} />
          ))}
          <th>Verdict</th>
        </tr>
      </thead>
      <tbody className="whitespace-nowrap [&_td]:py-1.5! [&_th]:py-1.5!">
        {sessions.map((session) => (
          <SessionRow key={session.id} session={session} ticks={ticks} />
        ))}
      </tbody>
    </ScrollingTable>
  );
}
