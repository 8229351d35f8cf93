"use client";

import { formatCount } from "@rigdeck/protocol";
import { useQuery } from "@tanstack/react-query";
import { Activity, Pencil, SearchX } from "lucide-react";
import Link from "next/link";
import { useRouter } from "next/navigation";
import { useState } from "react";
import { useRoleReason } from "../api/access.ts";
import { type Answers, trpc } from "../api/trpc.ts";
import { formatDay, formatHours } from "../finding/days.ts";
import { Page, useLastSegment } from "../shell/page.tsx";
import { SEXES, SubjectDialog } from "../subjects/subject-dialog.tsx";
import { Button } from "../ui/button.tsx";
import { Fact } from "../ui/labelled.tsx";
import { EmptyState, ErrorState, LoadingState } from "../ui/states.tsx";
import { ElectrodeTrends } from "./electrode-trends.tsx";
import { ImportImpedances } from "./import-impedances.tsx";
import { TestList } from "./test-list.tsx";
import { UnjudgedNotice } from "./unjudged-notice.tsx";

type Subject = Answers["subjects"]["list"][number];

function decoded(segment: string): string {
  try {
    return decodeURIComponent(segment);
  } catch {
    return segment;
  }
}

function SubjectFacts({ subject }: { subject: Subject }) {
  const { name, species, sex, birthDate, probe, implantDate, notes, sessions, seconds } = subject;
  return (
    <dl className="card grid grid-cols-2 gap-x-6 gap-y-3.5 p-4 md:grid-cols-3 xl:grid-cols-6">
      <Fact name="Species">{species ? <i>{species}</i> : "–"}</Fact>
      <Fact name="Sex">{SEXES[sex]}</Fact>
      <Fact name="Born">{birthDate ? formatDay(birthDate) : "–"}</Fact>
      <Fact name="Probe">{probe || "–"}</Fact>
      <Fact name="Implanted">{implantDate ? formatDay(implantDate) : "–"}</Fact>
      <Fact name="Recorded">
        <Link href={`/sessions?${new URLSearchParams({ subject: name })}`} prefetch={false} className="link">
          {formatCount(sessions, "session")}, {formatHours(seconds)}
        </Link>
      </Fact>
      {notes && (
        <Fact name="Notes" className="col-span-full max-w-prose whitespace-pre-wrap">
          {notes}
        </Fact>
      )}
    </dl>
  );
}

function Electrodes({ subject }: { subject: string }) {
  const { data: history, error, refetch } = useQuery(trpc.electrodes.history.queryOptions({ subject }));
  if (!history) {
    return error ? (
      <ErrorState title="The electrodes did not load" error={error} onRetry={refetch} />
    ) : (
      <LoadingState label="Loading the electrodes…" />
    );
  }
  return (
    <>
      <UnjudgedNotice ids={history.unjudged} />
      {history.electrodes.length > 0 ? (
        <ElectrodeTrends history={history} />
      ) : (
        <EmptyState icon={Activity} title="No electrodes measured yet">
          Each session adds its noise here, and each impedance test its readings. Tests from before Rigdeck
          can be imported.
        </EmptyState>
      )}
      {history.impedances.length > 0 && <TestList tests={history.impedances} />}
    </>
  );
}

export function SubjectPage() {
  const name = decoded(useLastSegment());
  const { data: subjects, error, refetch, isFetching } = useQuery(trpc.subjects.list.queryOptions());
  const [editing, setEditing] = useState(false);
  const roleReason = useRoleReason("operator");
  const router = useRouter();
  const subject = subjects?.find((each) => each.name === name);
  if (!subject) {
    return (
      <Page title={name}>
        {error && <ErrorState title="The subject did not load" error={error} onRetry={refetch} />}
        {!error && isFetching && <LoadingState label="Loading the subject…" />}
        {!error && !isFetching && (
          <EmptyState icon={SearchX} title="No such subject">
            It may have been renamed: look among{" "}
            <Link href="/subjects" className="link">
              all subjects
            </Link>
            .
          </EmptyState>
        )}
      </Page>
    );
  }
  const follow = (saved: string) =>
    saved !== name && router.replace(`/subjects/${encodeURIComponent(saved)}`);
  return (
    <Page
      title={name}
      actions={
        <>
          <ImportImpedances subject={name} />
          <Button icon={Pencil} disabledReason={roleReason} onClick={() => setEditing(true)}>
            Edit
          </Button>
        </>
      }
    >
      <SubjectFacts subject={subject} />
      <Electrodes subject={name} />
      {editing && <SubjectDialog subject={subject} onSaved={follow} onClose={() => setEditing(false)} />}
    </Page>
  );
}
