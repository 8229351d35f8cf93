import { formatCount } from "@rigdeck/protocol";
import { useMutation, useQuery } from "@tanstack/react-query";
import { Check, OctagonAlert, Pencil, Plus } from "lucide-react";
import { useState } from "react";
import { toast } from "sonner";
import type { DestinationSummary } from "../../server/alerts/delivery/destinations.ts";
import { useRoleReason } from "../api/access.ts";
import { queryClient, trpc } from "../api/trpc.ts";
import { Button, IconButton } from "../ui/button.tsx";
import { formatMoment } from "../ui/moment.ts";
import { Select } from "../ui/select.tsx";
import { ErrorState, LoadingState, Notice } from "../ui/states.tsx";
import { DestinationDialog, reloadDestinations } from "./destination-dialog.tsx";
import { KINDS, LEVEL_CHOICES } from "./kinds.ts";
import { Section } from "./section.tsx";

const HOURS = Array.from({ length: 24 }, (_, value) => ({
  value,
  label: `${String(value).padStart(2, "0")}:00`,
}));

export function Destinations() {
  const list = useQuery(trpc.alerts.destinations.list.queryOptions(undefined, { refetchInterval: 2000 }));
  const [editing, setEditing] = useState<DestinationSummary | "new">();
  const add = (
    <Button icon={Plus} disabledReason={useRoleReason("admin")} onClick={() => setEditing("new")}>
      Add destination
    </Button>
  );
  return (
    <Section title="Destinations" action={add}>
      {!list.data &&
        (list.error ? (
          <ErrorState title="The destinations did not load" error={list.error} onRetry={list.refetch} />
        ) : (
          <LoadingState label="Loading the destinations…" />
        ))}
      {list.data?.every(({ level }) => level === null) && (
        <Notice level="warning">
          Alerts show only on these pages, so nobody hears of trouble at night. Add email, Slack, Teams or
          ntfy.
        </Notice>
      )}
      {list.data?.[0] && (
        <ul className="card divide-y">
          {list.data.map((destination) => (
            <DestinationRow
              key={destination.id}
              destination={destination}
              onEdit={() => setEditing(destination)}
            />
          ))}
        </ul>
      )}
      {list.data?.some(({ report }) => report) && <ReportHour />}
      {editing && (
        <DestinationDialog
          old={editing === "new" ? undefined : editing}
          onClose={() => setEditing(undefined)}
        />
      )}
    </Section>
  );
}

function LastResult({ triedUtcMs, failure, waiting, dropped }: DestinationSummary) {
  const when = triedUtcMs === null ? "" : formatMoment(triedUtcMs);
  return (
    <div className="col-span-2 col-start-2 space-y-1 text-muted text-xs">
      {failure ? (
        <p className="wrap-anywhere flex gap-1.5 text-fault">
          <OctagonAlert className="mt-px" />
          Failed on {when}. {failure}
        </p>
      ) : when ? (
        <p className="flex gap-1.5">
          <Check className="mt-px text-ok" />
          Delivered on {when}
        </p>
      ) : (
        <p>Not tried yet</p>
      )}
      {waiting > 0 && <p>{formatCount(waiting, "message")} waiting to be sent</p>}
      {dropped > 0 && <p className="text-warning">{formatCount(dropped, "message")} given up</p>}
    </div>
  );
}

function DestinationRow({ destination, onEdit }: { destination: DestinationSummary; onEdit(): void }) {
  const { id, name, kind, level, report } = destination;
  const { icon: Icon, label } = KINDS[kind];
  const disabledReason = useRoleReason("admin");
  const test = useMutation(
    trpc.alerts.destinations.test.mutationOptions({
      onSuccess: () => toast.success(`“${name}” took the test`),
      onSettled: reloadDestinations,
    }),
  );
  const gets =
    kind === "heartbeat" ? "Every minute" : LEVEL_CHOICES.find(({ value }) => value === level)?.label;
  return (
    <li className="grid grid-cols-[auto_minmax(0,1fr)_auto] items-start gap-x-3 gap-y-1.5 p-3">
      <Icon className="mt-0.5 size-4! text-muted" />
      <div>
        <h3 className="wrap-anywhere font-semibold">{name}</h3>
        <p className="text-muted text-xs">{[label, gets, report && "Report"].filter(Boolean).join(" · ")}</p>
      </div>
      <div className="flex gap-1">
        <Button
          aria-label={`Test ${name}`}
          disabledReason={disabledReason}
          busy={test.isPending}
          onClick={() => test.mutate({ id })}
        >
          Test
        </Button>
        <IconButton icon={Pencil} label={`Change ${name}`} disabledReason={disabledReason} onClick={onEdit} />
      </div>
      <LastResult {...destination} />
    </li>
  );
}

function ReportHour() {
  const { data } = useQuery(trpc.report.hour.queryOptions());
  const disabledReason = useRoleReason("admin");
  const set = useMutation(
    trpc.report.setHour.mutationOptions({
      onSuccess: () => queryClient.invalidateQueries(trpc.report.hour.queryFilter()),
    }),
  );
  if (!data) return null;
  return (
    <div className="card flex items-center justify-between gap-3 p-3">
      <div>
        <h3 className="font-semibold">Morning report</h3>
        <p className="text-muted text-xs">Emailed each day, {data.timeZone} time</p>
      </div>
      <Select
        label="Hour of the morning report"
        value={data.hour}
        options={HOURS}
        disabledReason={disabledReason}
        onChange={(hour) => set.mutate({ hour })}
        className="w-20 shrink-0"
      />
    </div>
  );
}
