import { formatDuration, parseDuration } from "@rigdeck/protocol";
import { useMutation } from "@tanstack/react-query";
import Link from "next/link";
import { useState } from "react";
import { toast } from "sonner";
import { useRoleReason } from "../api/access.ts";
import { api } from "../api/trpc.ts";
import { Badge } from "../ui/badge.tsx";
import { Button } from "../ui/button.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { Fact, LabelledInput } from "../ui/labelled.tsx";
import { Notice } from "../ui/states.tsx";
import { clockIn } from "./clock.ts";
import { durationText } from "./form.ts";
import { canMove, LOOKS } from "./outcomes.ts";
import { exactly, type LabTime, type Run, reloadAfterChange, type Schedule } from "./queries.ts";

interface RunDialogProps {
  run: Run;
  /** Undefined once it has been cancelled. */
  schedule: Schedule | undefined;
  time: LabTime;
  onEdit(schedule: Schedule): void;
  onRemove(schedule: Schedule): void;
  onClose(): void;
}

function holding({ confirmed, rig }: Run): string {
  if (confirmed === null) return "Sent three weeks ahead";
  return confirmed ? `Confirmed by ${rig}` : "Not confirmed yet";
}

function RunFacts({ run }: { run: Run }) {
  const { label, tone, icon } = LOOKS[run.outcome];
  const planned = formatDuration((run.endUtcMs - run.startUtcMs) / 1000);
  return (
    <>
      <dl className="flex flex-wrap gap-x-6 gap-y-2">
        <Fact name="State">
          <Badge {...{ tone, icon }}>{label}</Badge>
        </Fact>
        <Fact name="Planned">
          {[planned, run.armed && "armed", run.moved && "moved"].filter(Boolean).join(", ")}
        </Fact>
        {run.sessionIds.length > 0 && <Fact name="Recorded">{formatDuration(run.recordedSeconds)}</Fact>}
        {run.outcome === "coming" && <Fact name="On the rig's disk">{holding(run)}</Fact>}
      </dl>
      {run.reason && <p className="wrap-anywhere text-muted">{run.reason}</p>}
      {run.outcome === "unreported" && (
        <Notice level="warning">
          {run.confirmed
            ? `${run.rig} holds this run and needs no network for it. It may be out of reach, switched off, or busy.`
            : `${run.rig} has not confirmed this run, so it may never have heard of it.`}
        </Notice>
      )}
      {run.sessionIds.map((id, index) => (
        <Link key={id} href={`/sessions/${id}`} className="link block w-fit font-medium">
          {run.sessionIds.length > 1 ? `Open session ${index + 1}` : "Open the session"}
        </Link>
      ))}
    </>
  );
}

/** What came of a run, or what can still be done with it. */
export function RunDialog({ run, schedule, time, onEdit, onRemove, onClose }: RunDialogProps) {
  const clock = clockIn(time.timeZone);
  const disabledReason = useRoleReason("operator");
  const [moving, setMoving] = useState(false);
  const chosen = { id: run.scheduleId, run: exactly(run.startUtcMs) };
  const change = useMutation({
    mutationFn: (work: () => Promise<unknown>) => work(),
    onSuccess: () => reloadAfterChange(schedule?.rigs ?? [run.rig]).then(onClose),
    meta: { showsOwnError: true },
  });

  async function move(form: FormData) {
    const to = `${form.get("date")} ${form.get("time")}`;
    const durationSeconds = parseDuration(String(form.get("duration")));
    const { startUtcMs, problems } = await api.schedules.move.mutate({ ...chosen, to, durationSeconds });
    toast.success(`Moved to ${clock.moment(startUtcMs)}`, { description: problems[0]?.message });
  }

  const restore = run.outcome === "skipped";
  const skip = (text: string, rigs?: string[]) => (
    <Button
      disabledReason={disabledReason}
      onClick={() => change.mutate(() => api.schedules.skip.mutate({ ...chosen, rigs, restore }))}
    >
      {`${restore ? "Restore" : "Skip"} ${text}`}
    </Button>
  );
  const undecided = schedule && run.sessionIds.length === 0 && run.endUtcMs > time.nowUtcMs;
  const group = schedule && schedule.rigs.length > 1;
  const footer = moving ? (
    <>
      <Button onClick={() => setMoving(false)}>Back</Button>
      <Button type="submit" variant="primary" busy={change.isPending}>
        {group ? "Move on all rigs" : "Move run"}
      </Button>
    </>
  ) : (
    undecided && (
      <>
        {group && skip(`on ${run.rig}`, [run.rig])}
        {skip(group ? "on all rigs" : "this run")}
        {canMove(run, time.nowUtcMs) && (
          <Button disabledReason={disabledReason} onClick={() => setMoving(true)}>
            Move…
          </Button>
        )}
      </>
    )
  );

  return (
    <Dialog
      title={`${run.scheduleName} on ${run.rig}`}
      description={clock.span(run)}
      onClose={onClose}
      onSubmit={(form) => change.mutate(() => move(form))}
      footer={footer}
    >
      <RunFacts run={run} />
      {moving && (
        <div className="grid grid-cols-[3fr_2fr_2fr] gap-2 border-t pt-3">
          <LabelledInput
            label="Date"
            name="date"
            type="date"
            required
            autoFocus
            defaultValue={clock.date(run.startUtcMs)}
          />
          <LabelledInput label="Start time" name="time" required defaultValue={clock.time(run.startUtcMs)} />
          <LabelledInput
            label="Duration"
            name="duration"
            required
            defaultValue={durationText((run.endUtcMs - run.startUtcMs) / 1000)}
          />
        </div>
      )}
      {schedule && !schedule.ended && !moving && (
        <div className="space-y-2 rounded-md bg-page p-3">
          <p className="wrap-anywhere text-muted text-xs">
            {schedule.description}, on {schedule.rigs.join(", ")}
          </p>
          <div className="flex flex-wrap gap-2">
            <Button disabledReason={disabledReason} onClick={() => onEdit(schedule)}>
              Edit schedule…
            </Button>
            <Button disabledReason={disabledReason} onClick={() => onRemove(schedule)}>
              Cancel schedule…
            </Button>
          </div>
        </div>
      )}
      {change.error && <Notice level="fault">{change.error.message}</Notice>}
    </Dialog>
  );
}
