"use client";

import { useQuery } from "@tanstack/react-query";
import { refusalOf, trpc } from "../api/trpc.ts";
import { EmulatedBadge } from "../rig/badges.tsx";
import { Page, useLastSegment } from "../shell/page.tsx";
import { formatMoment } from "../ui/moment.ts";
import { ErrorState, LoadingState, Notice } from "../ui/states.tsx";
import { CopiesPanel } from "./copies-panel.tsx";
import { DescriptionPanel } from "./description-panel.tsx";
import { FetchPanel } from "./fetch-panel.tsx";
import { QualityPanel } from "./quality/quality-panel.tsx";
import { RecordingFacts, RecordingWarnings } from "./recording-facts.tsx";
import { SessionEvents, SessionFacts, SessionGaps } from "./session-parts.tsx";
import { SessionTiming } from "./session-timing.tsx";
import { SessionStatusBadge } from "./status-badge.tsx";
import { SessionViewer } from "./viewer/session-viewer.tsx";

export function SessionPage() {
  const {
    data: session,
    error,
    refetch,
  } = useQuery(
    trpc.sessions.get.queryOptions(
      { id: useLastSegment() },
      { refetchInterval: ({ state }) => state.data?.status === "recording" && 2000 },
    ),
  );
  if (!session) {
    const unknown = refusalOf(error) === "unknown-session";
    return (
      <Page title="Session">
        {error ? (
          <ErrorState
            title={unknown ? "No such session" : "The session did not load"}
            error={error}
            onRetry={unknown ? undefined : refetch}
          />
        ) : (
          <LoadingState label="Loading the session…" />
        )}
      </Page>
    );
  }
  if (session.kind === "recording")
    return (
      <Page title={session.name}>
        <RecordingWarnings facts={session.facts} />
        <SessionViewer session={session} />
        <QualityPanel session={session} />
        <DescriptionPanel id={session.id} />
        <RecordingFacts recording={session} />
        <FetchPanel session={session} />
        <CopiesPanel session={session} />
      </Page>
    );
  const { status, endReason } = session;
  return (
    <Page
      title={`${session.subject || session.rig}, ${formatMoment(session.startedAt)}`}
      summary={
        <>
          <SessionStatusBadge status={status} rig={session.rig} />
          {session.emulated && <EmulatedBadge />}
        </>
      }
    >
      {status !== "complete" && endReason && (
        <Notice level={status === "interrupted" ? "warning" : "fault"}>{endReason}</Notice>
      )}
      {session.gaps.length > 0 && <SessionGaps session={session} />}
      <SessionViewer session={session} />
      <QualityPanel session={session} />
      <DescriptionPanel id={session.id} />
      <SessionFacts session={session} />
      <SessionEvents session={session} />
      <SessionTiming session={session} />
      <FetchPanel session={session} />
      <CopiesPanel session={session} />
    </Page>
  );
}
