import { formatCount, formatDuration } from "@rigdeck/protocol";
import { useMutation } from "@tanstack/react-query";
import { clsx } from "clsx";
import { BellOff, Check, CircleCheck, OctagonAlert, TriangleAlert } from "lucide-react";
import Link from "next/link";
import type { Alert } from "../../server/alerts/alerts.ts";
import { needsAttention } from "../../server/alerts/attention.ts";
import { useRoleReason } from "../api/access.ts";
import { trpc } from "../api/trpc.ts";
import { Badge } from "../ui/badge.tsx";
import { Button } from "../ui/button.tsx";
import { Menu, MenuItem } from "../ui/menu.tsx";
import { formatMoment } from "../ui/moment.ts";

const SNOOZE_HOURS = [1, 4, 12, 24, 72];

const LEVELS = {
  fault: { icon: OctagonAlert, label: "Fault", colour: "text-fault" },
  warning: { icon: TriangleAlert, label: "Warning", colour: "text-warning" },
};

export function LevelIcon({ level, quiet }: { level: Alert["level"]; quiet?: boolean }) {
  const { icon: Icon, label, colour } = LEVELS[level];
  return (
    <Icon role="img" aria-label={label} className={clsx("mt-0.5 size-4!", quiet ? "text-muted" : colour)} />
  );
}

/** What people and the console have done about it. */
function Handling({ alert, nowUtcMs }: { alert: Alert; nowUtcMs: number }) {
  const {
    acknowledgedBy,
    acknowledgedUtcMs,
    snoozedBy,
    snoozedUtcMs,
    snoozedUntilUtcMs,
    closedUtcMs,
    clearNote,
  } = alert;
  const isSnoozed = closedUtcMs === null && (snoozedUntilUtcMs ?? 0) > nowUtcMs;
  const until = isSnoozed && snoozedUntilUtcMs ? `, until ${formatMoment(snoozedUntilUtcMs)}` : "";
  const lasted = formatDuration(Math.max(0, Math.round(((closedUtcMs ?? 0) - alert.raisedUtcMs) / 1000)));
  const steps = [
    {
      icon: BellOff,
      text: snoozedUtcMs && `Snoozed by ${snoozedBy} on ${formatMoment(snoozedUtcMs)}${until}`,
    },
    {
      icon: Check,
      text: acknowledgedUtcMs && `Acknowledged by ${acknowledgedBy} on ${formatMoment(acknowledgedUtcMs)}`,
    },
    { icon: CircleCheck, text: clearNote && `Cleared after ${lasted}. ${clearNote}` },
  ];
  return steps
    .filter(({ text }) => text)
    .map(({ icon: Icon, text }) => (
      <p key={text} className="wrap-anywhere flex gap-1.5 text-muted text-xs">
        <Icon className="mt-px" />
        {text}
      </p>
    ));
}

function Actions({ alert: { id, title, kind } }: { alert: Alert }) {
  const disabledReason = useRoleReason("operator");
  const acknowledge = useMutation(trpc.alerts.acknowledge.mutationOptions());
  const snooze = useMutation(trpc.alerts.snooze.mutationOptions());
  return (
    <div className="flex gap-2 max-sm:col-start-2 max-sm:pt-1">
      <Button
        icon={Check}
        aria-label={`Acknowledge: ${title}`}
        tooltip={kind === "loss" ? "Moves it to the history" : "Keeps it quiet until it clears or gets worse"}
        disabledReason={disabledReason}
        busy={acknowledge.isPending}
        onClick={() => acknowledge.mutate({ ids: [id] })}
      >
        Acknowledge
      </Button>
      <Menu
        trigger={
          <Button variant="ghost" icon={BellOff} aria-label={`Snooze: ${title}`} busy={snooze.isPending}>
            Snooze
          </Button>
        }
      >
        {SNOOZE_HOURS.map((hours) => (
          <MenuItem
            key={hours}
            disabledReason={disabledReason}
            onSelect={() => snooze.mutate({ id, seconds: hours * 3600 })}
          >
            For {hours < 24 ? formatCount(hours, "hour") : formatCount(hours / 24, "day")}
          </MenuItem>
        ))}
      </Menu>
    </div>
  );
}

export function AlertRow({ alert, nowUtcMs }: { alert: Alert; nowUtcMs: number }) {
  const { title, message, level, count, rig, sessionIds, raisedUtcMs, closedUtcMs, acknowledgedUtcMs } =
    alert;
  return (
    <li className="grid grid-cols-[auto_1fr] items-start gap-x-3 gap-y-1 px-3 py-3 sm:grid-cols-[auto_1fr_auto] sm:px-4">
      <LevelIcon level={level} quiet={!needsAttention(alert, nowUtcMs)} />
      <div className="min-w-0 space-y-1">
        <div className="flex flex-wrap items-center gap-x-2">
          <h3 className="wrap-anywhere font-semibold">{title}</h3>
          {count > 1 && <Badge>{formatCount(count, "time")}</Badge>}
        </div>
        <p className="wrap-anywhere max-w-3xl">{message}</p>
        <p className="flex flex-wrap gap-x-3 text-muted text-xs">
          <time dateTime={new Date(raisedUtcMs).toISOString()}>{formatMoment(raisedUtcMs)}</time>
          {rig && (
            <Link href={`/rigs/${rig}`} prefetch={false} className="link">
              {rig}
            </Link>
          )}
          {sessionIds.length > 0 && (
            <Link href={`/sessions/${sessionIds.at(-1)}`} prefetch={false} className="link">
              {sessionIds.length > 1 ? "Latest session" : "Session"}
            </Link>
          )}
        </p>
        <Handling alert={alert} nowUtcMs={nowUtcMs} />
      </div>
      {closedUtcMs === null && acknowledgedUtcMs === null && <Actions alert={alert} />}
    </li>
  );
}
