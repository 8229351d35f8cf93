import { useMutation } from "@tanstack/react-query";
import { Check, Hourglass, Pencil, Trash2 } from "lucide-react";
import { toast } from "sonner";
import { useRoleReason } from "../api/access.ts";
import { trpc } from "../api/trpc.ts";
import { Badge } from "../ui/badge.tsx";
import { Button, IconButton } from "../ui/button.tsx";
import { Dialog } from "../ui/dialog.tsx";
import type { Clock } from "./clock.ts";
import { reloadAfterChange, type Schedule } from "./queries.ts";

interface ScheduleListProps {
  schedules: Schedule[];
  clock: Clock;
  onEdit(schedule: Schedule): void;
  onRemove(schedule: Schedule): void;
}

function ordersOf({
  name,
  subject,
  project,
  preset,
  armed,
  impedanceBefore,
  impedanceAfter,
  ifBusy,
}: Schedule): string {
  const tests = [impedanceBefore && "before", impedanceAfter && "after"].filter(Boolean).join(" and ");
  return [
    subject,
    project,
    preset && `preset ${preset}`,
    armed && "armed",
    tests && `impedance ${tests}`,
    ifBusy === "take-over" && "takes over",
  ]
    .filter((part) => part && part !== name)
    .join(" · ");
}

export function ScheduleList({ schedules, clock, onEdit, onRemove }: ScheduleListProps) {
  const disabledReason = useRoleReason("operator");
  return (
    <section aria-label="Schedules" className="space-y-2 pt-1">
      <h2 className="font-semibold">
        Schedules <span className="ml-1 font-normal text-muted">{schedules.length}</span>
      </h2>
      <ul className="card divide-y">
        {schedules.map((schedule) => {
          const { id, name, rigs, description, nextUtcMs, unconfirmedRigs } = schedule;
          return (
            <li
              key={id}
              className="grid grid-cols-[1fr_auto] items-center gap-x-6 gap-y-2 px-4 py-3 md:grid-cols-[1fr_1fr_1fr_auto]"
            >
              <div className="wrap-anywhere">
                <h3 className="font-semibold">{name}</h3>
                <p className="text-muted text-xs">{ordersOf(schedule)}</p>
              </div>
              <div className="max-md:col-span-2">
                <p>{description}</p>
                <p className="text-muted text-xs">
                  {nextUtcMs === null ? "No further run" : `Next: ${clock.moment(nextUtcMs)}`}
                </p>
              </div>
              <div className="flex flex-wrap gap-1 max-md:col-span-2">
                {rigs.map((rig) =>
                  unconfirmedRigs.includes(rig) ? (
                    <Badge key={rig} tone="warning" icon={Hourglass}>
                      {rig} has not confirmed
                    </Badge>
                  ) : (
                    <Badge key={rig} icon={Check}>
                      {rig} confirmed
                    </Badge>
                  ),
                )}
              </div>
              <div className="flex gap-1 max-md:col-start-2 max-md:row-start-1">
                <IconButton
                  icon={Pencil}
                  label={`Edit ${name}`}
                  disabledReason={disabledReason}
                  onClick={() => onEdit(schedule)}
                />
                <IconButton
                  icon={Trash2}
                  label={`Cancel ${name}`}
                  disabledReason={disabledReason}
                  onClick={() => onRemove(schedule)}
                />
              </div>
            </li>
          );
        })}
      </ul>
    </section>
  );
}

export function RemoveDialog({ schedule: { id, name }, onClose }: { schedule: Schedule; onClose(): void }) {
  const remove = useMutation(
    trpc.schedules.remove.mutationOptions({
      onSuccess({ rigs, recording }) {
        const description =
          recording.length > 0
            ? `Its run on ${recording.join(", ")} goes on until you stop it or it ends.`
            : undefined;
        toast.success(`Cancelled “${name}”`, { description });
        return reloadAfterChange(rigs).then(onClose);
      },
    }),
  );
  return (
    <Dialog
      title={`Cancel “${name}”?`}
      description="All its coming runs are dropped. A run under way goes on, and past ones stay on record."
      onClose={onClose}
      onSubmit={() => remove.mutate({ id })}
      footer={
        <>
          <Button onClick={onClose}>Keep it</Button>
          <Button type="submit" variant="danger" busy={remove.isPending}>
            Cancel schedule
          </Button>
        </>
      }
    />
  );
}
