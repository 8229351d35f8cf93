"use client";

import { useMutation, useQuery } from "@tanstack/react-query";
import { Clock, Ellipsis, KeyRound, Pencil, Trash2, UserPlus, Users } from "lucide-react";
import { useState } from "react";
import type { Role } from "../../server/access/roles.ts";
import type { Person } from "../../server/people/people.ts";
import { useMe, useRoleReason } from "../api/access.ts";
import { api, queryClient, trpc } from "../api/trpc.ts";
import { Page } from "../shell/page.tsx";
import { ActionDialog } from "../ui/action-dialog.tsx";
import { Badge } from "../ui/badge.tsx";
import { Button, IconButton } from "../ui/button.tsx";
import { LabelledInput } from "../ui/labelled.tsx";
import { Menu, MenuItem } from "../ui/menu.tsx";
import { formatMoment } from "../ui/moment.ts";
import { EmptyState } from "../ui/states.tsx";
import { Loaded } from "./loaded.tsx";
import { ROLE_LABELS, RoleField } from "./role-field.tsx";
import { type Secret, SecretDialog } from "./secret-dialog.tsx";

const reload = () => queryClient.invalidateQueries(trpc.people.list.queryFilter());

const linkFor = (name: string, { url, expiresUtcMs }: { url: string; expiresUtcMs: number }): Secret => ({
  title: `The link for ${name}`,
  description: `Send it to them yourself. Whoever opens it chooses the account's password. It works once, until ${formatMoment(expiresUtcMs)}.`,
  what: "the link",
  text: url,
});

export function PeoplePage() {
  const people = useQuery(trpc.people.list.queryOptions());
  const [inviting, setInviting] = useState(false);
  const [link, setLink] = useState<Secret>();
  async function invite({ name = "", email = "", role }: Record<string, string>) {
    const made = await api.people.invite.mutate({ name, email, role: role as Role });
    await reload();
    setLink(linkFor(name, made));
  }
  const inviteButton = (
    <Button icon={UserPlus} disabledReason={useRoleReason("admin")} onClick={() => setInviting(true)}>
      Invite
    </Button>
  );
  return (
    <Page title="People" summary={people.data?.length || undefined} actions={inviteButton}>
      <Loaded what="people" query={people}>
        {(list) =>
          list.length === 0 ? (
            <EmptyState icon={Users} title="Nobody has an account yet">
              You are signed in with a token. Invite yourself as an admin, and then the rest of the lab.
            </EmptyState>
          ) : (
            <ul className="card divide-y">
              {list.map((person) => (
                <PersonRow key={person.id} person={person} onLink={setLink} />
              ))}
            </ul>
          )
        }
      </Loaded>
      {inviting && (
        <ActionDialog
          title="Invite a person"
          action="Make the link"
          onAct={invite}
          onClose={() => setInviting(false)}
        >
          <LabelledInput label="Name" name="name" required maxLength={100} />
          <LabelledInput label="Email" name="email" inputMode="email" required autoCapitalize="none" />
          <RoleField initial="operator" />
        </ActionDialog>
      )}
      {link && !inviting && <SecretDialog {...link} onClose={() => setLink(undefined)} />}
    </Page>
  );
}

function Standing({ person: { active, signedInUtcMs, linkExpiresUtcMs } }: { person: Person }) {
  const linkEnd =
    linkExpiresUtcMs !== null && linkExpiresUtcMs > Date.now() && formatMoment(linkExpiresUtcMs);
  if (!active && !linkEnd) {
    return (
      <Badge tone="warning" icon={Clock}>
        Invitation expired
      </Badge>
    );
  }
  if (linkEnd) return `${active ? "Reset link open" : "Invited"} until ${linkEnd}`;
  return signedInUtcMs && `Last signed in ${formatMoment(signedInUtcMs)}`;
}

function PersonRow({ person, onLink }: { person: Person; onLink(link: Secret): void }) {
  const { name, email, role, active } = person;
  const isMe = useMe().data?.email === email;
  const [dialog, setDialog] = useState<"edit" | "remove">();
  const close = () => setDialog(undefined);
  const reset = useMutation(
    trpc.people.resetPassword.mutationOptions({
      onSuccess: (made) => onLink(linkFor(name, made)),
      onSettled: reload,
    }),
  );
  return (
    <li className="grid grid-cols-[1fr_auto_auto] items-center gap-x-4 gap-y-1 px-4 py-2.5 md:grid-cols-[1fr_8rem_1fr_auto]">
      <div className="wrap-anywhere">
        <h2 className="font-semibold">
          {name} {isMe && <span className="ml-1 font-normal text-muted">you</span>}
        </h2>
        <p className="text-muted text-xs">{email}</p>
      </div>
      <p>{ROLE_LABELS[role]}</p>
      <p className="text-muted text-xs max-md:order-last max-md:col-span-full">
        <Standing person={person} />
      </p>
      <Menu trigger={<IconButton icon={Ellipsis} label={`Manage ${name}`} />}>
        <MenuItem icon={Pencil} onSelect={() => setDialog("edit")}>
          Change name or role…
        </MenuItem>
        <MenuItem icon={KeyRound} onSelect={() => reset.mutate({ email })}>
          {active ? "Make a reset link" : "Make a new invitation"}
        </MenuItem>
        <MenuItem icon={Trash2} onSelect={() => setDialog("remove")}>
          Remove…
        </MenuItem>
      </Menu>
      {dialog === "edit" && (
        <ActionDialog
          title={`Change ${name}`}
          description="This holds at once, also in pages that are open."
          action="Save"
          onAct={(form) =>
            api.people.change.mutate({ email, name: form.name, role: form.role as Role }).then(reload)
          }
          onClose={close}
        >
          <LabelledInput label="Name" name="name" defaultValue={name} required maxLength={100} />
          <RoleField initial={role} />
        </ActionDialog>
      )}
      {dialog === "remove" && (
        <ActionDialog
          title={`Remove ${name}?`}
          description="They are signed out at once. Their sessions, schedules and audit entries stay, and so do any tokens that they made."
          action="Remove person"
          danger
          onAct={() => api.people.remove.mutate({ email }).then(reload)}
          onClose={close}
        />
      )}
    </li>
  );
}
