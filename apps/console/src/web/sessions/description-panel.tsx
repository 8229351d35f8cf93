import type { Description } from "@rigdeck/protocol";
import { useQuery } from "@tanstack/react-query";
import { Pencil } from "lucide-react";
import Link from "next/link";
import { useState } from "react";
import { useRoleReason } from "../api/access.ts";
import { trpc } from "../api/trpc.ts";
import { DescribeDialog } from "../describing/describe-dialog.tsx";
import { Refusal } from "../describing/inputs.tsx";
import { useDescribe } from "../describing/queries.ts";
import { VERDICT_OPTIONS } from "../describing/verdicts.tsx";
import { Badge } from "../ui/badge.tsx";
import { Button } from "../ui/button.tsx";
import { Fact } from "../ui/labelled.tsx";
import { formatMoment } from "../ui/moment.ts";
import { Segmented } from "../ui/segmented.tsx";

const NOT_GIVEN = <span className="text-muted">Not given</span>;

const listOf = (filter: Record<string, string>) => `/sessions?${new URLSearchParams(filter)}`;

function Leading({ href, children }: { href: string; children: string }) {
  return (
    <Link href={href} prefetch={false} className="link">
      {children}
    </Link>
  );
}

function Facts({ description }: { description: Description }) {
  const { subject, project, experimenter, tags, notes } = description;
  return (
    <dl className="grid grid-cols-[repeat(auto-fill,minmax(9rem,1fr))] gap-x-6 gap-y-3">
      <Fact name="Subject">
        {subject ? (
          <Leading href={`/subjects/${encodeURIComponent(subject.name)}`}>{subject.name}</Leading>
        ) : (
          NOT_GIVEN
        )}
      </Fact>
      <Fact name="Project">
        {project ? <Leading href={listOf({ project })}>{project}</Leading> : NOT_GIVEN}
      </Fact>
      <Fact name="Experimenter">{experimenter || NOT_GIVEN}</Fact>
      {tags.length > 0 && (
        <Fact name="Tags" className="col-span-2">
          <span className="flex flex-wrap gap-1">
            {tags.map((tag) => (
              <Link key={tag} href={listOf({ tag })} prefetch={false} className="flex max-w-full rounded">
                <Badge className="max-w-full hover:text-ink">
                  <span className="truncate">{tag}</span>
                </Badge>
              </Link>
            ))}
          </span>
        </Fact>
      )}
      {notes && (
        <Fact name="Notes" className="col-span-full max-w-prose whitespace-pre-wrap">
          {notes}
        </Fact>
      )}
    </dl>
  );
}

function Verdict({ description: { sessionId, verdict } }: { description: Description }) {
  const judge = useDescribe();
  const shown = judge.isPending ? judge.variables.change.verdict : verdict?.value;
  return (
    <div className="flex flex-wrap items-center gap-x-3 gap-y-1">
      <span className="text-2xs text-muted">Verdict</span>
      <Segmented
        label="Verdict"
        value={shown ?? "none"}
        options={VERDICT_OPTIONS}
        disabledReason={useRoleReason("operator")}
        onChange={(value) =>
          judge.mutate({ ids: [sessionId], change: { verdict: value === "none" ? null : value } })
        }
      />
      {verdict && (
        <span className="wrap-anywhere text-muted text-xs">
          Judged by {verdict.by}, {formatMoment(verdict.at)}
        </span>
      )}
    </div>
  );
}

/** What people wrote about one session, with the means to change it. */
export function DescriptionPanel({ id }: { id: string }) {
  const { data: description, error } = useQuery(trpc.sessions.description.queryOptions({ id }));
  const [editing, setEditing] = useState(false);
  const roleReason = useRoleReason("operator");
  if (!description) return <Refusal error={error} />;
  const { editedAt, editedBy } = description;
  return (
    <section aria-label="Description" className="card space-y-3 p-4">
      <div className="flex items-center gap-3">
        <h2 className="font-semibold">Description</h2>
        <span className="min-w-0 grow truncate text-muted text-xs">
          {editedAt && `Changed by ${editedBy}, ${formatMoment(editedAt)}`}
        </span>
        <Button icon={Pencil} disabledReason={roleReason} onClick={() => setEditing(true)}>
          Edit
        </Button>
      </div>
      <Facts description={description} />
      <Verdict description={description} />
      {editing && <DescribeDialog description={description} onClose={() => setEditing(false)} />}
    </section>
  );
}
