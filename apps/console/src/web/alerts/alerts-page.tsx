"use client";

import { useInfiniteQuery, useMutation } from "@tanstack/react-query";
import { CheckCheck, CircleCheck } from "lucide-react";
import type { Alert } from "../../server/alerts/alerts.ts";
import { useRoleReason } from "../api/access.ts";
import { trpc } from "../api/trpc.ts";
import { useFleet } from "../rig/fleet.ts";
import { Page } from "../shell/page.tsx";
import { Button } from "../ui/button.tsx";
import { EmptyState, ErrorState, LoadingState } from "../ui/states.tsx";
import { AlertRow } from "./alert-row.tsx";
import { Destinations } from "./destinations.tsx";
import { useOpenAlerts } from "./open-alerts.ts";
import { Section } from "./section.tsx";

export function AlertsPage() {
  const lost = useFleet((fleet) => fleet.lost);
  return (
    <Page title="Alerts">
      <div className="grid items-start gap-x-6 gap-y-5 lg:grid-cols-[minmax(0,1fr)_23rem]">
        <div className={lost ? "stale min-w-0 space-y-5" : "min-w-0 space-y-5"}>
          <Open />
          <History />
        </div>
        <Destinations />
      </div>
    </Page>
  );
}

function AlertList({ alerts, nowUtcMs = 0 }: { alerts: Alert[]; nowUtcMs?: number }) {
  return (
    <ul className="card divide-y">
      {alerts.map((alert) => (
        <AlertRow key={alert.id} alert={alert} nowUtcMs={nowUtcMs} />
      ))}
    </ul>
  );
}

function Open() {
  const open = useOpenAlerts();
  const disabledReason = useRoleReason("operator");
  const acknowledge = useMutation(trpc.alerts.acknowledge.mutationOptions());
  if (!open) return <LoadingState label="Loading the alerts…" />;
  const { urgent, quiet, nowUtcMs } = open;
  const all = urgent.length > 1 && (
    <Button
      variant="ghost"
      icon={CheckCheck}
      disabledReason={disabledReason}
      busy={acknowledge.isPending}
      onClick={() => acknowledge.mutate({ ids: urgent.map(({ id }) => id) })}
    >
      Acknowledge all
    </Button>
  );
  return (
    <>
      <Section title="Needs attention" count={urgent.length} action={all}>
        {urgent.length > 0 ? (
          <AlertList alerts={urgent} nowUtcMs={nowUtcMs} />
        ) : (
          <div className="card">
            <EmptyState icon={CircleCheck} title="Nothing needs attention">
              A rig that goes offline, lost samples, a filling disk or a missed run would show here at once.
            </EmptyState>
          </div>
        )}
      </Section>
      {quiet.length > 0 && (
        <Section title="Still open, and kept quiet" count={quiet.length}>
          <AlertList alerts={quiet} nowUtcMs={nowUtcMs} />
        </Section>
      )}
    </>
  );
}

function History() {
  const list = useInfiniteQuery(
    trpc.alerts.history.infiniteQueryOptions(
      { limit: 10 },
      { getNextPageParam: (page) => page.nextCursor, refetchInterval: 2000 },
    ),
  );
  const alerts = list.data?.pages.flatMap((page) => page.alerts);
  if (!alerts && list.error)
    return <ErrorState title="The history did not load" error={list.error} onRetry={list.refetch} />;
  if (!alerts?.[0]) return null;
  return (
    <Section title="History">
      <AlertList alerts={alerts} />
      {list.hasNextPage && (
        <Button busy={list.isFetchingNextPage} onClick={() => list.fetchNextPage()} className="mx-auto flex!">
          Show older alerts
        </Button>
      )}
    </Section>
  );
}
