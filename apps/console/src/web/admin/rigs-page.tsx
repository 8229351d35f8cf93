"use client";

import { useMutation, useQuery } from "@tanstack/react-query";
import { Ellipsis, KeyRound, Pencil, Plus, Server, ShieldOff, Trash2 } from "lucide-react";
import Link from "next/link";
import { useState } from "react";
import { useRoleReason } from "../api/access.ts";
import { type Answers, api, queryClient, trpc } from "../api/trpc.ts";
import { AddRigDialog, checkedRigName, JoinDialog } from "../overview/add-rig-dialog.tsx";
import { type RigSummary, useFleet } from "../rig/fleet.ts";
import { Page } from "../shell/page.tsx";
import { ActionDialog } from "../ui/action-dialog.tsx";
import { Badge } from "../ui/badge.tsx";
import { Button, IconButton } from "../ui/button.tsx";
import { LabelledInput } from "../ui/labelled.tsx";
import { Menu, MenuItem } from "../ui/menu.tsx";
import { formatMoment } from "../ui/moment.ts";
import { EmptyState } from "../ui/states.tsx";
import { Loaded } from "./loaded.tsx";

type Credential = Answers["rigs"]["credentials"][number];

/** Nothing else tells that a join token has been used. */
const ASK_EVERY_MS = 2000;

const reload = () => queryClient.invalidateQueries(trpc.rigs.credentials.queryFilter());

export function RigsPage() {
  const credentials = useQuery(
    trpc.rigs.credentials.queryOptions(undefined, { refetchInterval: ASK_EVERY_MS }),
  );
  const rigs = useFleet((fleet) => fleet.rigs) ?? [];
  const [adding, setAdding] = useState(false);
  const add = (
    <Button icon={Plus} disabledReason={useRoleReason("admin")} onClick={() => setAdding(true)}>
      Add rig
    </Button>
  );
  return (
    <Page title="Rigs" summary={credentials.data?.length || undefined} actions={add}>
      <Loaded what="rigs" query={credentials}>
        {(list) =>
          list.length === 0 ? (
            <EmptyState icon={Server} title="No rigs yet">
              Adding one gives the command to paste on its computer.
            </EmptyState>
          ) : (
            <ul className="card divide-y">
              {rigs.map((rig) => {
                const credential = list.find(({ name }) => name === rig.name);
                return credential && <RigRow key={rig.name} rig={rig} credential={credential} />;
              })}
            </ul>
          )
        }
      </Loaded>
      {adding && <AddRigDialog onClose={() => setAdding(false)} />}
    </Page>
  );
}

function Standing({ rig, credential }: { rig: RigSummary; credential: Credential }) {
  if (credential.joined)
    return <Badge tone={rig.online ? "ok" : "neutral"}>{rig.online ? "Online" : "Offline"}</Badge>;
  if (!credential.revokedUtcMs) return <Badge>Not joined yet</Badge>;
  return (
    <Badge tone="warning" icon={ShieldOff}>
      Revoked
    </Badge>
  );
}

function factsOf(
  { online, status, lastSeenUtcMs }: RigSummary,
  { revokedUtcMs, tokenExpiresUtcMs }: Credential,
) {
  const tokenEnd = (tokenExpiresUtcMs ?? 0) > Date.now() ? "is good until" : "expired";
  const facts = [
    status && `Rigdeck ${status.agentVersion}`,
    !online && lastSeenUtcMs && `Last seen ${formatMoment(lastSeenUtcMs)}`,
    revokedUtcMs && `Revoked ${formatMoment(revokedUtcMs)}`,
    tokenExpiresUtcMs && `Its join token ${tokenEnd} ${formatMoment(tokenExpiresUtcMs)}`,
  ];
  return facts.filter(Boolean).join(" · ");
}

function RigRow({ rig: summary, credential }: { rig: RigSummary; credential: Credential }) {
  const { name: rig, joined, tokenExpiresUtcMs } = credential;
  const [dialog, setDialog] = useState<"rename" | "revoke" | "remove">();
  const close = () => setDialog(undefined);
  const invite = useMutation(trpc.rigs.add.mutationOptions({ onSettled: reload }));
  return (
    <li className="grid grid-cols-[1fr_auto_auto] items-center gap-x-4 gap-y-1 px-4 py-2.5 md:grid-cols-[1fr_8rem_2fr_auto]">
      <h2 className="wrap-anywhere font-semibold">
        <Link href={`/rigs/${rig}`} className="hover:underline">
          {rig}
        </Link>
      </h2>
      <p>
        <Standing rig={summary} credential={credential} />
      </p>
      <p className="text-muted text-xs max-md:order-last max-md:col-span-full">
        {factsOf(summary, credential)}
      </p>
      <Menu trigger={<IconButton icon={Ellipsis} label={`Manage ${rig}`} />}>
        <MenuItem icon={Pencil} onSelect={() => setDialog("rename")}>
          Rename…
        </MenuItem>
        <MenuItem icon={KeyRound} onSelect={() => invite.mutate({ name: rig, replace: true })}>
          {joined ? "Move to another computer" : "Make a new join token"}
        </MenuItem>
        <MenuItem
          icon={ShieldOff}
          disabledReason={joined || tokenExpiresUtcMs ? undefined : "It has no credential."}
          onSelect={() => setDialog("revoke")}
        >
          Revoke…
        </MenuItem>
        <MenuItem
          icon={Trash2}
          disabledReason={joined ? "Revoke it first." : undefined}
          onSelect={() => setDialog("remove")}
        >
          Remove…
        </MenuItem>
      </Menu>
      {invite.data && <JoinDialog rig={rig} {...invite.data} onClose={invite.reset} />}
      {dialog === "rename" && (
        <ActionDialog
          title={`Rename ${rig}`}
          description="Its schedules, trigger routes, preset and files go with it. Past sessions keep the name that they were recorded under."
          action="Rename"
          onAct={({ to = "" }) => api.rigs.rename.mutate({ rig, to: checkedRigName(to) }).then(reload)}
          onClose={close}
        >
          <LabelledInput label="New name" name="to" defaultValue={rig} required autoCapitalize="none" />
        </ActionDialog>
      )}
      {dialog === "revoke" && (
        <ActionDialog
          title={`Revoke ${rig}?`}
          description="Its computer is shut out at once, and needs a new join token to come back. It goes on with its session and with the schedule that it holds: only someone at that computer can then stop it."
          action="Revoke rig"
          danger
          onAct={() => api.rigs.revoke.mutate({ rig }).then(reload)}
          onClose={close}
        />
      )}
      {dialog === "remove" && (
        <ActionDialog
          title={`Remove ${rig}?`}
          description="Its trigger routes go too. Its sessions stay in the catalog, and no file is deleted."
          action="Remove rig"
          danger
          onAct={() => api.rigs.remove.mutate({ rig }).then(reload)}
          onClose={close}
        />
      )}
    </li>
  );
}
