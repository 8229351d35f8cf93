"use client";

import { formatBytes } from "@rigdeck/protocol";
import { useQuery } from "@tanstack/react-query";
import { Archive } from "lucide-react";
import Link from "next/link";
import { useState } from "react";
import { trpc } from "../api/trpc.ts";
import { Page } from "../shell/page.tsx";
import { Button } from "../ui/button.tsx";
import { formatMoment } from "../ui/moment.ts";
import { EmptyState, ErrorState, LoadingState, Notice } from "../ui/states.tsx";
import { TableCard } from "../ui/table-card.tsx";
import { BackupsCard } from "./backups-card.tsx";
import { type ArchiveState, FolderCard, FolderDialog } from "./folder-card.tsx";
import { RetentionCard, ScrubCard, UploadCard } from "./rule-cards.tsx";
import { DAMAGE_NAMES } from "./words.ts";

function NoArchive() {
  const [choosing, setChoosing] = useState(false);
  const choose = (
    <Button variant="primary" onClick={() => setChoosing(true)}>
      Choose a folder
    </Button>
  );
  return (
    <div className="card">
      <EmptyState icon={Archive} title="No archive yet" action={choose}>
        Each recording exists only on its rig. With an archive, every closed file is copied to one folder,
        checked, and watched for changes.
      </EmptyState>
      {choosing && <FolderDialog folder={null} onClose={() => setChoosing(false)} />}
    </div>
  );
}

function BacklogTable({ backlog }: Pick<ArchiveState, "backlog">) {
  return (
    <TableCard title="Backlog" count={backlog.length}>
      <thead>
        <tr>
          <th>Rig</th>
          <th className="text-right">Sessions</th>
          <th className="text-right">Size</th>
          <th className="pl-8!">Waiting since</th>
          <th className="w-1/2">State</th>
        </tr>
      </thead>
      <tbody className="whitespace-nowrap">
        {backlog.map(({ rig, sessions, bytes, sinceUtcMs, holdUp }) => (
          <tr key={rig}>
            <th scope="row">{rig}</th>
            <td className="text-right">{sessions}</td>
            <td className="text-right">{formatBytes(bytes)}</td>
            <td className="pl-8!">{formatMoment(sinceUtcMs)}</td>
            <td className="wrap-anywhere min-w-64 whitespace-normal">{holdUp ?? "Under way"}</td>
          </tr>
        ))}
      </tbody>
    </TableCard>
  );
}

function DamageTable({ damaged }: Pick<ArchiveState, "damaged">) {
  return (
    <TableCard title="Damaged files" count={damaged.length}>
      <thead>
        <tr>
          <th>Session</th>
          <th>File</th>
          <th>Found</th>
        </tr>
      </thead>
      <tbody className="whitespace-nowrap">
        {damaged.map(({ sessionId, name, path, damage }) => (
          <tr key={`${sessionId} ${path}`}>
            <td>
              <Link href={`/sessions/${sessionId}`} className="link">
                {name}
              </Link>
            </td>
            <td>{path}</td>
            <td className="text-fault">{damage && DAMAGE_NAMES[damage]}</td>
          </tr>
        ))}
      </tbody>
    </TableCard>
  );
}

export function ArchivePage() {
  const { data, error, refetch } = useQuery(
    trpc.archive.status.queryOptions(undefined, { refetchInterval: 2000 }),
  );
  if (!data) {
    return (
      <Page title="Archive">
        {error ? (
          <ErrorState title="The archive did not load" error={error} onRetry={refetch} />
        ) : (
          <LoadingState label="Loading the archive…" />
        )}
      </Page>
    );
  }
  const { folder, rules, state } = data;
  return (
    <Page title="Archive">
      {error && <Notice level="warning">This is no longer live. {error.message}</Notice>}
      {folder && state ? (
        <>
          <FolderCard folder={folder} state={state} />
          {state.damaged.length > 0 && <DamageTable damaged={state.damaged} />}
          {state.backlog.length > 0 && <BacklogTable backlog={state.backlog} />}
          <div className="grid gap-4 lg:grid-cols-2">
            <UploadCard rules={rules} state={state} />
            <ScrubCard rules={rules} state={state} />
            <RetentionCard rules={rules} state={state} />
            <BackupsCard />
          </div>
        </>
      ) : (
        <>
          <NoArchive />
          <BackupsCard />
        </>
      )}
    </Page>
  );
}
