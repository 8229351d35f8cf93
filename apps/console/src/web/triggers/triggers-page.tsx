"use client";

import { useMutation, useQuery } from "@tanstack/react-query";
import { Plus, Trash2, Waypoints } from "lucide-react";
import Link from "next/link";
import { useState } from "react";
import { useRoleReason } from "../api/access.ts";
import { trpc } from "../api/trpc.ts";
import { StateBadge } from "../rig/badges.tsx";
import { useFleet } from "../rig/fleet.ts";
import { Page } from "../shell/page.tsx";
import { Button, IconButton } from "../ui/button.tsx";
import { EmptyState, ErrorState, LoadingState } from "../ui/states.tsx";
import { TableCard } from "../ui/table-card.tsx";
import { ACTIONS, RouteDialog, reloadRoutes } from "./route-dialog.tsx";
import { TriggerLog } from "./trigger-log.tsx";

/** With its state, since a route does nothing unless both its rigs are in a session. */
function RouteEnd({ name }: { name: string }) {
  const rig = useFleet((fleet) => fleet.rigs)?.find((candidate) => candidate.name === name);
  return (
    <span className="flex items-center gap-2 whitespace-nowrap">
      <Link href={`/rigs/${name}`} className="link">
        {name}
      </Link>
      {rig && <StateBadge rig={rig} />}
    </span>
  );
}

function Routes() {
  const { data: routes, error, refetch } = useQuery(trpc.triggers.routes.queryOptions());
  const remove = useMutation(trpc.triggers.unroute.mutationOptions({ onSettled: reloadRoutes }));
  const roleReason = useRoleReason("operator");
  if (!routes) {
    return error ? (
      <ErrorState title="The routes did not load" error={error} onRetry={refetch} />
    ) : (
      <LoadingState label="Loading the routes…" />
    );
  }
  if (routes.length === 0) {
    return (
      <div className="card">
        <EmptyState icon={Waypoints} title="No routes yet">
          A route lets a trigger on one rig start recordings or add markers on others, each cut at the moment
          of the cause. A rig's own trigger is set up on its page.
        </EmptyState>
      </div>
    );
  }
  return (
    <TableCard title="Routes" count={routes.length}>
      <thead>
        <tr>
          <th>A trigger on</th>
          <th>Will</th>
          <th>On</th>
          <th>
            <span className="sr-only">Remove</span>
          </th>
        </tr>
      </thead>
      <tbody>
        {routes.map(({ from, to, action }) => (
          <tr key={`${from} ${to}`}>
            <td>
              <RouteEnd name={from} />
            </td>
            <td className="whitespace-nowrap">{ACTIONS[action]}</td>
            <td>
              <RouteEnd name={to} />
            </td>
            <td className="w-0">
              <IconButton
                icon={Trash2}
                label={`Remove the route from ${from} to ${to}`}
                disabledReason={roleReason}
                onClick={() => remove.mutate({ from, to })}
              />
            </td>
          </tr>
        ))}
      </tbody>
    </TableCard>
  );
}

export function TriggersPage() {
  const rigs = useFleet((fleet) => fleet.rigs)?.map(({ name }) => name) ?? [];
  const [adding, setAdding] = useState(false);
  const reason = useRoleReason("operator") ?? (rigs.length < 2 ? "A route needs two rigs." : undefined);
  const add = (
    <Button icon={Plus} disabledReason={reason} onClick={() => setAdding(true)}>
      New route
    </Button>
  );
  return (
    <Page title="Triggers" actions={add}>
      <Routes />
      <TriggerLog />
      {adding && <RouteDialog rigs={rigs} onClose={() => setAdding(false)} />}
    </Page>
  );
}
