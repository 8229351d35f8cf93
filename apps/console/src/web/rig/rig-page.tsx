"use client";

import { Hourglass, SearchX } from "lucide-react";
import Link from "next/link";
import { useState } from "react";
import { Instrument } from "../instrument/instrument.tsx";
import { SettingsPanel } from "../settings/settings-panel.tsx";
import { Page, PageTitle, useLastSegment } from "../shell/page.tsx";
import { Command } from "../ui/copy.tsx";
import { EmptyState, LoadingState, Notice } from "../ui/states.tsx";
import { type RigSummary, useFleet } from "./fleet.ts";
import { RigHeader } from "./rig-header.tsx";
import { troublesOf } from "./troubles.ts";
import { useRig } from "./use-rig.ts";

export function RigPage() {
  const name = useLastSegment();
  const loaded = useFleet(({ rigs }) => rigs !== undefined);
  const summary = useFleet(({ rigs }) => rigs?.find((rig) => rig.name === name));
  if (!loaded) return <LoadingState label="Loading the rig…" />;
  if (summary?.status) return <Workbench key={name} summary={summary} />;
  return (
    <Page title={name}>
      {summary ? (
        <EmptyState icon={Hourglass} title="This rig has never been online">
          <p className="mb-3">Start its agent on its computer, with the join token that it was given.</p>
          <Command>rigdeck agent --data DIR --join TOKEN</Command>
        </EmptyState>
      ) : (
        <EmptyState icon={SearchX} title="The lab has no rig of this name">
          Check the address, or go to{" "}
          <Link href="/" className="link text-ink">
            all rigs
          </Link>
          .
        </EmptyState>
      )}
    </Page>
  );
}

function Workbench({ summary }: { summary: RigSummary }) {
  const [settingsOpen, setSettingsOpen] = useState(false);
  const { status, detail, ...rest } = useRig(summary.name);
  if (!status) return null;
  return (
    <>
      <PageTitle>{summary.name}</PageTitle>
      <RigHeader
        summary={summary}
        status={status}
        controlReason={rest.controlReason}
        stale={rest.stale}
        settingsOpen={settingsOpen}
        onToggleSettings={() => setSettingsOpen(!settingsOpen)}
      />
      {troublesOf(summary).map(({ level, message }) => (
        <Notice key={message} level={level} className="border-b">
          {message}
        </Notice>
      ))}
      <div className="flex min-h-96 grow basis-0">
        <div className={settingsOpen ? "flex min-w-0 grow max-md:hidden" : "flex min-w-0 grow"}>
          <Instrument rig={summary.name} />
        </div>
        {settingsOpen && <SettingsPanel rig={detail && { ...rest, status, detail }} />}
      </div>
    </>
  );
}
