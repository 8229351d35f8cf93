import { formatDuration } from "@rigdeck/protocol";
import { keepPreviousData, useMutation, useQuery } from "@tanstack/react-query";
import { clsx } from "clsx";
import { Check } from "lucide-react";
import { useEffect, useState } from "react";
import { toast } from "sonner";
import { type Answers, api } from "../api/trpc.ts";
import { Button } from "../ui/button.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { Notice } from "../ui/states.tsx";
import { clockIn } from "./clock.ts";
import { OrderFields, TimingFields } from "./fields.tsx";
import { draftOf, type Form } from "./form.ts";
import { reloadAfterChange, type Schedule } from "./queries.ts";

const TYPING_PAUSE_MS = 300;

function useAfterPause<Value>(value: Value): Value {
  const [settled, setSettled] = useState(value);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(value), TYPING_PAUSE_MS);
    return () => clearTimeout(timer);
  }, [value]);
  return settled;
}

interface ScheduleDialogProps {
  initial: Form;
  /** The schedule that is being edited. */
  earlier?: Schedule;
  timeZone: string;
  onClose(): void;
}

export function ScheduleDialog({ initial, earlier, timeZone, onClose }: ScheduleDialogProps) {
  const [form, setForm] = useState(initial);
  const replaces = earlier && { id: earlier.id, revision: earlier.revision };
  const typed = useAfterPause(form);
  const preview = useQuery({
    queryKey: ["schedule-preview", typed, replaces],
    queryFn: async () => api.schedules.preview.mutate({ ...draftOf(typed), replaces }),
    placeholderData: keepPreviousData,
    gcTime: 0,
  });
  const save = useMutation({
    mutationFn: async () => api.schedules.save.mutate({ ...draftOf(form), replaces }),
    onSuccess({ schedule, next }) {
      void reloadAfterChange([...schedule.rigs, ...(earlier?.rigs ?? [])]);
      toast.success(`Saved “${schedule.name}”`, {
        description: `Next run: ${clockIn(timeZone).span(next[0]!)}`,
      });
      onClose();
    },
    meta: { showsOwnError: true },
  });
  function set(change: Partial<Form>) {
    setForm({ ...form, ...change });
    save.reset();
  }

  const current = typed === form && !preview.isFetching;
  const clash = preview.data?.problems.find(({ code }) => code === "clash");
  const refusal = save.error ?? preview.error ?? clash;
  return (
    <Dialog
      wide
      title={earlier ? `Edit “${earlier.name}”` : "New schedule"}
      description={`Times are in ${timeZone}.${earlier ? " Past runs, and one under way, stay as they are." : ""}`}
      onClose={onClose}
      onSubmit={() => save.mutate()}
      footer={
        <>
          <Button onClick={onClose}>Cancel</Button>
          <Button
            type="submit"
            variant="primary"
            busy={save.isPending}
            disabledReason={current && !save.error ? refusal?.message : undefined}
          >
            Save schedule
          </Button>
        </>
      }
    >
      <div className="grid gap-x-5 gap-y-3 md:grid-cols-[1fr_16rem]">
        <div className="min-w-0 space-y-3">
          <TimingFields form={form} set={set} />
        </div>
        <section
          aria-label="Preview"
          aria-busy={!current}
          className="space-y-3 md:row-span-2 md:border-l md:pl-5"
        >
          {refusal && <Notice level="fault">{refusal.message}</Notice>}
          {preview.data && <Preview {...preview.data} refused={Boolean(refusal)} />}
        </section>
        <div className="min-w-0 space-y-3">
          <OrderFields form={form} set={set} />
        </div>
      </div>
    </Dialog>
  );
}

function Preview({
  schedule,
  next,
  problems,
  timeZone,
  refused,
}: Answers["schedules"]["preview"] & { refused: boolean }) {
  const warnings = problems.filter(({ code }) => code !== "clash");
  return (
    <>
      <div className="space-y-1">
        <h3 className="font-medium text-xs">{next.length > 1 ? "Next runs" : "The run"}</h3>
        {schedule.weekdays && <p className="text-muted text-xs">{schedule.description}</p>}
        <ol className="divide-y text-xs tabular-nums">
          {next.map((run) => (
            <li key={run.startUtcMs} className="flex justify-between gap-2 py-1.5">
              {clockIn(timeZone).span(run)}
              <span className="whitespace-nowrap text-muted">
                {formatDuration((run.endUtcMs - run.startUtcMs) / 1000)}
              </span>
            </li>
          ))}
        </ol>
      </div>
      <div className={clsx("space-y-1.5", refused && warnings.length === 0 && "hidden")}>
        <h3 className="font-medium text-xs">Checks</h3>
        {warnings.map(({ message }) => (
          <Notice key={message} level="warning">
            {message}
          </Notice>
        ))}
        {warnings.length === 0 && (
          <p className="flex gap-1.5 text-ok text-xs">
            <Check className="mt-px" />
            No clash, and nothing amiss with rigs, headstages or disk space.
          </p>
        )}
      </div>
    </>
  );
}
