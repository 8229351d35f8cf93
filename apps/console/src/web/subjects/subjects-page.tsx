"use client";

import { formatCount } from "@rigdeck/protocol";
import { useMutation, useQuery } from "@tanstack/react-query";
import { Pencil, Plus, Rat, SearchX, Trash2 } from "lucide-react";
import Link from "next/link";
import { useState } from "react";
import { useRoleReason } from "../api/access.ts";
import { type Answers, trpc } from "../api/trpc.ts";
import { reloadDescriptions } from "../describing/queries.ts";
import { formatDay, formatHours } from "../finding/days.ts";
import { Page } from "../shell/page.tsx";
import { Button, IconButton } from "../ui/button.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { SearchField } from "../ui/search-field.tsx";
import { EmptyState, ErrorState, LoadingState } from "../ui/states.tsx";
import { ScrollingTable } from "../ui/table-card.tsx";
import { SEXES, SubjectDialog } from "./subject-dialog.tsx";

type Row = Answers["subjects"]["list"][number];

/** A colony of thousands is searched, not scrolled through. */
const MAX_SHOWN = 300;
/** A phone keeps the name, the sessions and the buttons. */
const WIDE = "max-md:hidden";

function matches({ name, species, probe, notes }: Row, query: string): boolean {
  const text = [name, species, probe, notes].join(" ").toLowerCase();
  return query
    .toLowerCase()
    .split(/\s+/)
    .every((word) => text.includes(word));
}

function RemoveDialog({ name, onClose }: { name: string; onClose(): void }) {
  const remove = useMutation(trpc.subjects.remove.mutationOptions({ onSettled: reloadDescriptions }));
  return (
    <Dialog
      title={`Remove ${name}?`}
      description="It has no sessions. What was written about it is lost."
      onClose={onClose}
      onSubmit={() => remove.mutate({ name })}
      footer={
        <>
          <Button onClick={onClose}>Cancel</Button>
          <Button type="submit" variant="danger" busy={remove.isPending}>
            Remove subject
          </Button>
        </>
      }
    />
  );
}

function SubjectRow({ subject, onEdit }: { subject: Row; onEdit(): void }) {
  const { name, sessions, birthDate, implantDate, lastWallMs } = subject;
  const [removing, setRemoving] = useState(false);
  const roleReason = useRoleReason("operator");
  return (
    <tr className="hover:bg-page">
      <th scope="row" className="max-w-40 truncate md:max-w-64">
        <Link
          href={`/subjects/${encodeURIComponent(name)}`}
          prefetch={false}
          className="font-medium hover:underline"
        >
          {name}
        </Link>
      </th>
      <td className={`max-w-48 truncate italic ${WIDE}`}>{subject.species}</td>
      <td className={WIDE}>{subject.sex !== "unknown" && SEXES[subject.sex]}</td>
      <td className={WIDE}>{birthDate && formatDay(birthDate)}</td>
      <td className={`max-w-56 truncate ${WIDE}`}>{subject.probe}</td>
      <td className={WIDE}>{implantDate && formatDay(implantDate)}</td>
      <td className="text-right">
        {sessions > 0 && (
          <Link
            href={`/sessions?${new URLSearchParams({ subject: name })}`}
            prefetch={false}
            className="link"
          >
            {formatCount(sessions, "session")}
          </Link>
        )}
      </td>
      <td className={`text-right ${WIDE}`}>{sessions > 0 && formatHours(subject.seconds)}</td>
      <td className={WIDE}>{lastWallMs !== null && formatDay(lastWallMs)}</td>
      <td className="w-0 pl-0!">
        <span className="flex">
          <IconButton icon={Pencil} label={`Edit ${name}`} disabledReason={roleReason} onClick={onEdit} />
          <IconButton
            icon={Trash2}
            label={`Remove ${name}`}
            disabledReason={
              roleReason ?? (sessions > 0 ? "It has sessions: give them another subject first." : undefined)
            }
            onClick={() => setRemoving(true)}
          />
        </span>
        {removing && <RemoveDialog name={name} onClose={() => setRemoving(false)} />}
      </td>
    </tr>
  );
}

export function SubjectsPage() {
  const { data: subjects, error, refetch } = useQuery(trpc.subjects.list.queryOptions());
  const [query, setQuery] = useState("");
  const [editing, setEditing] = useState<{ subject?: Row }>();
  const found = subjects?.filter((subject) => matches(subject, query)) ?? [];
  return (
    <Page
      title="Subjects"
      summary={subjects?.[0] && formatCount(found.length, "subject")}
      actions={
        <div className="flex gap-1.5 max-sm:w-full">
          <SearchField label="Search subjects" value={query} onChange={setQuery} className="grow" />
          <Button icon={Plus} disabledReason={useRoleReason("operator")} onClick={() => setEditing({})}>
            New subject
          </Button>
        </div>
      }
    >
      {!subjects &&
        (error ? (
          <ErrorState title="The subjects did not load" error={error} onRetry={refetch} />
        ) : (
          <LoadingState label="Loading the subjects…" />
        ))}
      {subjects?.length === 0 && (
        <EmptyState icon={Rat} title="No subjects yet">
          A subject appears here when a session names it. Add its species, sex and dates once, and every NWB
          export has them.
        </EmptyState>
      )}
      {subjects?.[0] && !found[0] && <EmptyState icon={SearchX} title="No subject matches" />}
      {found[0] && (
        <ScrollingTable label="Subjects">
          <thead>
            <tr>
              <th>Name</th>
              {["Species", "Sex", "Born", "Probe", "Implanted"].map((label) => (
                <th key={label} className={WIDE}>
                  {label}
                </th>
              ))}
              <th className="text-right">Sessions</th>
              <th className={`text-right ${WIDE}`}>Recorded</th>
              <th className={WIDE}>Last session</th>
              <td />
            </tr>
          </thead>
          <tbody className="whitespace-nowrap [&_td]:py-1! [&_th]:py-1!">
            {found.slice(0, MAX_SHOWN).map((subject) => (
              <SubjectRow key={subject.name} subject={subject} onEdit={() => setEditing({ subject })} />
            ))}
          </tbody>
        </ScrollingTable>
      )}
      {found.length > MAX_SHOWN && (
        <p className="text-center text-muted">These are the first {MAX_SHOWN}: search for the others.</p>
      )}
      {editing && <SubjectDialog {...editing} onClose={() => setEditing(undefined)} />}
    </Page>
  );
}
