"use client";

import { useQuery } from "@tanstack/react-query";
import { Clock, KeyRound, Plus } from "lucide-react";
import { useState } from "react";
import type { Role } from "../../server/access/roles.ts";
import { useRoleReason } from "../api/access.ts";
import { type Answers, api, queryClient, trpc } from "../api/trpc.ts";
import { Page } from "../shell/page.tsx";
import { ActionDialog } from "../ui/action-dialog.tsx";
import { Badge } from "../ui/badge.tsx";
import { Button } from "../ui/button.tsx";
import { Fact, LabelledInput } from "../ui/labelled.tsx";
import { formatMoment } from "../ui/moment.ts";
import { Select } from "../ui/select.tsx";
import { EmptyState } from "../ui/states.tsx";
import { Loaded } from "./loaded.tsx";
import { ROLE_LABELS, RoleField } from "./role-field.tsx";
import { type Secret, SecretDialog } from "./secret-dialog.tsx";

type Token = Answers["tokens"]["list"][number];

const LIFETIMES = [
  { value: 7, label: "After 7 days" },
  { value: 30, label: "After 30 days" },
  { value: 90, label: "After 90 days" },
  { value: 365, label: "After a year" },
  { value: null, label: "Never" },
];

const reload = () => queryClient.invalidateQueries(trpc.tokens.list.queryFilter());

export function TokensPage() {
  const tokens = useQuery(trpc.tokens.list.queryOptions());
  const [creating, setCreating] = useState(false);
  const [made, setMade] = useState<Secret>();
  const create = (
    <Button icon={Plus} disabledReason={useRoleReason("admin")} onClick={() => setCreating(true)}>
      New token
    </Button>
  );
  return (
    <Page title="Tokens" summary={tokens.data?.length || undefined} actions={create}>
      <Loaded what="tokens" query={tokens}>
        {(list) =>
          list.length === 0 ? (
            <EmptyState icon={KeyRound} title="No tokens yet">
              A token lets a script or the command line in, with a role of its own.
            </EmptyState>
          ) : (
            <ul className="card divide-y">
              {list.map((token) => (
                <TokenRow key={token.id} token={token} />
              ))}
            </ul>
          )
        }
      </Loaded>
      {creating && <NewTokenDialog onMade={setMade} onClose={() => setCreating(false)} />}
      {made && !creating && <SecretDialog {...made} onClose={() => setMade(undefined)} />}
    </Page>
  );
}

function NewTokenDialog({ onMade, onClose }: { onMade(token: Secret): void; onClose(): void }) {
  const [days, setDays] = useState<number | null>(90);
  async function create({ name = "", role }: Record<string, string>) {
    const { token } = await api.tokens.create.mutate({ name, role: role as Role, days });
    await reload();
    const description = "Give it to the command line as RIGDECK_TOKEN, or send it as Authorization: Bearer.";
    onMade({ title: `The token “${name}”`, description, what: "the token", text: token });
  }
  return (
    <ActionDialog
      title="New token"
      description="Its name stands beside everything that is done with it."
      action="Make token"
      onAct={create}
      onClose={onClose}
    >
      <LabelledInput label="Name" name="name" placeholder="nightly analysis" required maxLength={100} />
      <RoleField initial="viewer" />
      <div className="space-y-1">
        <p className="font-medium text-xs">Expires</p>
        <Select label="Expires" value={days} options={LIFETIMES} onChange={setDays} className="w-full" />
      </div>
    </ActionDialog>
  );
}

function TokenRow({ token }: { token: Token }) {
  const { id, name, role, createdBy, createdUtcMs, expiresUtcMs, usedUtcMs } = token;
  const [revoking, setRevoking] = useState(false);
  const expired = expiresUtcMs !== null && expiresUtcMs <= Date.now();
  return (
    <li className="grid grid-cols-[1fr_auto] items-center gap-x-4 gap-y-2 px-4 py-2.5 md:grid-cols-[1fr_1fr_auto]">
      <div className="wrap-anywhere">
        <h2 className="flex flex-wrap items-center gap-2 font-semibold">
          {name}
          <Badge>{ROLE_LABELS[role]}</Badge>
          {expired && (
            <Badge tone="warning" icon={Clock}>
              Expired
            </Badge>
          )}
        </h2>
        <p className="text-muted text-xs">
          Made {createdBy ? `by ${createdBy}` : "on the console's computer"}, {formatMoment(createdUtcMs)}
        </p>
      </div>
      <dl className="grid grid-cols-2 gap-4 text-xs max-md:order-last max-md:col-span-full">
        <Fact name="Last used">{usedUtcMs ? formatMoment(usedUtcMs) : "Never"}</Fact>
        <Fact name={expired ? "Expired" : "Expires"}>
          {expiresUtcMs ? formatMoment(expiresUtcMs) : "Never"}
        </Fact>
      </dl>
      <Button aria-label={`Revoke ${name}`} onClick={() => setRevoking(true)}>
        Revoke
      </Button>
      {revoking && (
        <ActionDialog
          title={`Revoke “${name}”?`}
          description="Scripts that use it, and browsers that signed in with it, are cut off at once."
          action="Revoke token"
          danger
          onAct={() => api.tokens.revoke.mutate({ id }).then(reload)}
          onClose={() => setRevoking(false)}
        />
      )}
    </li>
  );
}
