"use client";

import { clsx } from "clsx";
import { CalendarClock, ChevronLeft, ChevronRight, Plus } from "lucide-react";
import { useState } from "react";
import type { Span } from "../../server/schedules/rule.ts";
import { inZone } from "../../server/schedules/times.ts";
import { useRoleReason } from "../api/access.ts";
import { type RigSummary, useFleet } from "../rig/fleet.ts";
import { Page } from "../shell/page.tsx";
import { Button, IconButton } from "../ui/button.tsx";
import { Segmented } from "../ui/segmented.tsx";
import { EmptyState, ErrorState, LoadingState, Notice } from "../ui/states.tsx";
import { clockIn } from "./clock.ts";
import { type Form, formOf, newForm } from "./form.ts";
import { periodOf, type Zoom } from "./period.ts";
import { type LabTime, type Schedule, useLabTime, useOutlook, useRuns, useSchedules } from "./queries.ts";
import { RunDialog } from "./run-dialog.tsx";
import { ScheduleDialog } from "./schedule-dialog.tsx";
import { RemoveDialog, ScheduleList } from "./schedule-list.tsx";
import { Timeline } from "./timeline.tsx";
import { ZoneButton } from "./zone-button.tsx";

const HOUR_MS = 3_600_000;
const ZOOMS = [
  { value: "week", label: "Week" },
  { value: "day", label: "Day" },
] as const;

type Open =
  | { kind: "form"; initial: Form; earlier?: Schedule }
  | { kind: "run"; plannedId: string }
  | { kind: "remove"; schedule: Schedule };

export function SchedulePage() {
  const { data: time, error, refetch } = useLabTime();
  const rigs = useFleet((fleet) => fleet.rigs);
  if (time && rigs?.[0]) return <Planner time={time} rigs={rigs} />;
  return (
    <Page title="Schedule">
      {error ? (
        <ErrorState title="The schedule did not load" error={error} onRetry={refetch} />
      ) : time && rigs ? (
        <EmptyState icon={CalendarClock} title="No rig to schedule yet">
          Add a rig on the Rigs page, and plan its nights here.
        </EmptyState>
      ) : (
        <LoadingState label="Loading the schedule…" />
      )}
    </Page>
  );
}

/** The next full hour that leaves ten minutes to fill in the form. */
function comingHour({ nowUtcMs, timeZone }: LabTime): Span {
  const hour = inZone(nowUtcMs + HOUR_MS / 6, timeZone).round({ smallestUnit: "hour", roundingMode: "ceil" });
  return { startUtcMs: hour.epochMilliseconds, endUtcMs: hour.epochMilliseconds + HOUR_MS };
}

function Planner({ time, rigs }: { time: LabTime; rigs: RigSummary[] }) {
  const { nowUtcMs, timeZone } = time;
  const clock = clockIn(timeZone);
  const [view, setView] = useState<{ zoom: Zoom; shiftDays: number }>({
    zoom: innerWidth < 640 ? "day" : "week",
    shiftDays: 0,
  });
  const [open, setOpen] = useState<Open>();
  const period = periodOf(view.zoom, view.shiftDays, nowUtcMs, timeZone);
  const runs = useRuns(period);
  const schedules = useSchedules();
  const problems = useOutlook().data?.flatMap(({ problems }) => problems) ?? [];
  const lost = useFleet((fleet) => fleet.lost);
  const roleReason = useRoleReason("operator");

  const onClose = () => setOpen(undefined);
  const onEdit = (earlier: Schedule) =>
    setOpen({ kind: "form", initial: formOf(earlier, timeZone), earlier });
  const onRemove = (schedule: Schedule) => setOpen({ kind: "remove", schedule });
  const create = (names: string[], span: Span) =>
    setOpen({ kind: "form", initial: newForm(names, span, timeZone) });
  const turn = (by: number) => setView({ ...view, shiftDays: view.shiftDays + by * period.days.length });

  const active = schedules.data?.filter(({ ended }) => !ended);
  const openRun =
    open?.kind === "run" ? runs.data?.find(({ plannedId }) => plannedId === open.plannedId) : undefined;
  const failure = runs.error ?? schedules.error;
  const [first, last] = [period.startUtcMs, period.endUtcMs - 1];
  return (
    <Page
      title="Schedule"
      summary={<ZoneButton timeZone={timeZone} />}
      actions={
        <Button
          variant="primary"
          icon={Plus}
          disabledReason={roleReason}
          onClick={() => create([rigs[0]!.name], comingHour(time))}
        >
          New schedule
        </Button>
      }
    >
      {failure && !lost && <Notice level="fault">{failure.message}</Notice>}
      {problems.length > 0 && (
        <Notice level="warning">
          <ul aria-label="Checks before the next runs" className="space-y-1">
            {problems.map(({ rig, code, message }) => (
              <li key={rig + code}>{message}</li>
            ))}
          </ul>
        </Notice>
      )}
      <div className="-mb-2 flex items-center gap-1">
        <Button onClick={() => setView({ ...view, shiftDays: 0 })}>Today</Button>
        <IconButton icon={ChevronLeft} label={`Previous ${view.zoom}`} onClick={() => turn(-1)} />
        <IconButton icon={ChevronRight} label={`Next ${view.zoom}`} onClick={() => turn(1)} />
        <h2 aria-live="polite" className="min-w-0 grow truncate font-semibold">
          {view.zoom === "week" && `${clock.day(first)} to `}
          {clock.day(last)} {clock.date(last).slice(0, 4)}
        </h2>
        <Segmented
          label="Span"
          value={view.zoom}
          options={ZOOMS}
          onChange={(zoom) => setView({ ...view, zoom })}
        />
      </div>
      <div className={clsx("space-y-4", lost && "stale")}>
        <Timeline
          {...{ period, time, rigs }}
          runs={runs.data ?? []}
          canEdit={!roleReason}
          onCreate={(rig, span) => create([rig], span)}
          onOpen={({ plannedId }) => setOpen({ kind: "run", plannedId })}
          onShowDay={(index) =>
            view.zoom === "week" && setView({ zoom: "day", shiftDays: view.shiftDays + index - 1 })
          }
        />
        {active?.length === 0 && (
          <EmptyState icon={CalendarClock} title="Nothing is planned">
            Plan one night or every night. Each rig keeps its runs on its own disk, and starts them even with
            the network down.
          </EmptyState>
        )}
        {active?.[0] && <ScheduleList schedules={active} {...{ clock, onEdit, onRemove }} />}
      </div>
      {open?.kind === "form" && (
        <ScheduleDialog initial={open.initial} earlier={open.earlier} {...{ timeZone, onClose }} />
      )}
      {open?.kind === "remove" && <RemoveDialog schedule={open.schedule} onClose={onClose} />}
      {openRun && (
        <RunDialog
          run={openRun}
          schedule={schedules.data?.find(({ id }) => id === openRun.scheduleId)}
          {...{ time, onEdit, onRemove, onClose }}
        />
      )}
    </Page>
  );
}
