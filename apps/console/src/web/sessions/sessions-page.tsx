"use client";

import { formatBytes, formatCount, formatDuration, formatRate } from "@rigdeck/protocol";
import { keepPreviousData, useInfiniteQuery } from "@tanstack/react-query";
import { FolderOpen, SearchX } from "lucide-react";
import Link from "next/link";
import { useState } from "react";
import { type Answers, trpc } from "../api/trpc.ts";
import { EmulatedBadge } from "../rig/badges.tsx";
import { Page } from "../shell/page.tsx";
import { Button } from "../ui/button.tsx";
import { formatMoment } from "../ui/moment.ts";
import { SearchField } from "../ui/search-field.tsx";
import { EmptyState, ErrorState, LoadingState } from "../ui/states.tsx";
import { ScrollingTable } from "../ui/table-card.tsx";
import { SessionStatusBadge } from "./status-badge.tsx";

/** A phone shows the first two columns, with the gist of the others under the first. */
const PHONE_COLUMNS = "max-sm:*:nth-[n+3]:hidden";

export function SessionsPage() {
  const [query, setQuery] = useState("");
  const list = useInfiniteQuery(
    trpc.sessions.list.infiniteQueryOptions(
      { query },
      {
        getNextPageParam: (page) => page.nextCursor,
        placeholderData: keepPreviousData,
        refetchInterval: 3000,
      },
    ),
  );
  const sessions = list.data?.pages.flatMap((page) => page.sessions);
  return (
    <Page
      title="Sessions"
      actions={<SearchField label="Search sessions" value={query} onChange={setQuery} className="sm:w-72" />}
    >
      {!sessions &&
        (list.error ? (
          <ErrorState title="The sessions did not load" error={list.error} onRetry={list.refetch} />
        ) : (
          <LoadingState label="Loading the sessions…" />
        ))}
      {sessions?.length === 0 &&
        (query ? (
          <EmptyState icon={SearchX} title="No session matches">
            The search looks at rigs, subjects, projects, notes and markers.
          </EmptyState>
        ) : (
          <EmptyState icon={FolderOpen} title="Nothing has been recorded yet">
            Open{" "}
            <Link href="/" className="link text-ink">
              a rig
            </Link>{" "}
            and press Record. Its session appears here at once.
          </EmptyState>
        ))}
      {sessions?.[0] && (
        <ScrollingTable label="Sessions">
          <thead>
            <tr className={PHONE_COLUMNS}>
              <th>Started</th>
              <th>Status</th>
              <th>Rig</th>
              <th>Subject</th>
              <th>Project</th>
              <th className="text-right">Length</th>
              <th className="text-right">Channels</th>
              <th className="text-right">Rate</th>
              <th className="text-right">Size</th>
            </tr>
          </thead>
          <tbody className="whitespace-nowrap">
            {sessions.map((session) => (
              <SessionRow key={session.id} session={session} />
            ))}
          </tbody>
        </ScrollingTable>
      )}
      {list.hasNextPage && (
        <Button busy={list.isFetchingNextPage} onClick={() => list.fetchNextPage()} className="self-center">
          Show older sessions
        </Button>
      )}
    </Page>
  );
}

function SessionRow({ session }: { session: Answers["sessions"]["list"]["sessions"][number] }) {
  const length = formatDuration(session.samples / session.sampleRateHz);
  return (
    <tr className={`relative hover:bg-page ${PHONE_COLUMNS}`}>
      <th scope="row">
        <Link
          href={`/sessions/${session.id}`}
          prefetch={false}
          className="font-medium after:absolute after:inset-0"
        >
          {session.startedAt ? formatMoment(session.startedAt) : session.name}
        </Link>
        <span className="block max-w-44 truncate text-muted text-xs sm:hidden">
          {[session.rig, length, session.subject].filter(Boolean).join(" · ")}
        </span>
      </th>
      <td>
        <span className="flex flex-wrap items-center gap-x-2 gap-y-1">
          <SessionStatusBadge status={session.status} rig={session.rig} />
          {session.gapCount > 0 && (
            <span className="text-warning text-xs">{formatCount(session.gapCount, "gap")}</span>
          )}
          {session.emulated && <EmulatedBadge />}
        </span>
      </td>
      <td>{session.rig}</td>
      <td className="max-w-56 truncate">{session.subject}</td>
      <td className="max-w-56 truncate">{session.project}</td>
      <td className="text-right">{length}</td>
      <td className="text-right">{session.amplifierChannels}</td>
      <td className="text-right">{formatRate(session.sampleRateHz)}</td>
      <td className="text-right">{formatBytes(session.bytes)}</td>
    </tr>
  );
}
