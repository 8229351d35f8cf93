import { useQuery } from "@tanstack/react-query";
import { ScrollText } from "lucide-react";
import { trpc } from "../api/trpc.ts";
import { EventMessage } from "../sessions/event-message.tsx";
import { formatMoment } from "../ui/moment.ts";
import { EmptyState, ErrorState, LoadingState } from "../ui/states.tsx";
import { usePanelRig } from "./fields.tsx";

export function LogTab() {
  const { name } = usePanelRig();
  const { data: events, error } = useQuery(
    trpc.rigs.events.queryOptions({ rig: name }, { refetchInterval: 2000 }),
  );
  if (!events)
    return error ? (
      <ErrorState title="The log did not load" error={error} />
    ) : (
      <LoadingState label="Loading the log…" />
    );
  if (events.length === 0) {
    return (
      <EmptyState icon={ScrollText} title="Nothing has happened yet">
        Recordings, markers, tests and faults are listed here, the newest first.
      </EmptyState>
    );
  }
  return (
    <ol className="divide-y">
      {events.map((event) => (
        <li key={event.id} className="px-3.5 py-2">
          <EventMessage event={event} />
          <time dateTime={event.at} className="pl-5.5 text-2xs text-muted">
            {formatMoment(event.at)}
          </time>
        </li>
      ))}
    </ol>
  );
}
