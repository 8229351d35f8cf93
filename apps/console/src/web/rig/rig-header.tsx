import { formatRate, type RigStatus, sessionOf } from "@rigdeck/protocol";
import { useMutation } from "@tanstack/react-query";
import { Pause, Play, SlidersHorizontal, Zap } from "lucide-react";
import { trpc } from "../api/trpc.ts";
import { NextRun } from "../schedule/next-run.tsx";
import { Button } from "../ui/button.tsx";
import { EmulatedBadge, outputsAreOn, StateBadge } from "./badges.tsx";
import { savedChannels } from "./figures.ts";
import type { RigSummary } from "./fleet.ts";
import { whyBoardIsBusy } from "./reasons.ts";
import { RecordForm } from "./record-form.tsx";
import { RecordingBar } from "./recording-bar.tsx";

interface RigHeaderProps {
  summary: RigSummary;
  status: RigStatus;
  controlReason: string | undefined;
  stale: boolean;
  settingsOpen: boolean;
  onToggleSettings(): void;
}

export function RigHeader({
  summary,
  status,
  controlReason,
  stale,
  settingsOpen,
  onToggleSettings,
}: RigHeaderProps) {
  const { rig, state } = status;
  const session = sessionOf(state);
  const preview = useMutation(trpc.rig.preview.mutationOptions());
  const outputsOff = useMutation(trpc.rig.outputsOff.mutationOptions());
  const previewing = state.kind === "previewing";
  return (
    <div className="shrink-0 border-b bg-panel">
      <div className="flex min-h-11 flex-wrap items-center gap-x-2 gap-y-1.5 px-3 pt-2">
        <h1 className="wrap-anywhere mr-1 font-semibold text-lg tracking-tight">{rig}</h1>
        <StateBadge rig={summary} />
        {status.emulated && <EmulatedBadge />}
        <span className="ml-1 text-muted tabular-nums max-sm:hidden">
          {savedChannels(status)} channels · {formatRate(status.sampleRateHz)}
        </span>
        <div className="ml-auto flex gap-2">
          {outputsAreOn(status) && (
            <Button
              icon={Zap}
              className="border-warning/50 text-warning"
              disabledReason={controlReason}
              onClick={() => outputsOff.mutate({ rig })}
            >
              Turn outputs off
            </Button>
          )}
          {!session && (
            <Button
              icon={previewing ? Pause : Play}
              busy={preview.isPending}
              disabledReason={controlReason ?? whyBoardIsBusy(state)}
              onClick={() => preview.mutate({ rig, on: !previewing })}
              className="max-sm:gap-0 max-sm:px-1.5"
            >
              <span className="max-sm:sr-only">{previewing ? "End preview" : "Preview"}</span>
            </Button>
          )}
          <Button
            icon={SlidersHorizontal}
            aria-pressed={settingsOpen}
            onClick={onToggleSettings}
            className="max-sm:gap-0 max-sm:px-1.5"
          >
            <span className="max-sm:sr-only">Settings</span>
          </Button>
        </div>
      </div>
      {/* Hidden, not removed, so that the next recording starts from the same labels. */}
      <RecordForm hidden={Boolean(session)} status={status} controlReason={controlReason} />
      {session && <RecordingBar key={session.id} {...{ session, status, controlReason, stale }} />}
      <div className="-mt-0.5 px-3 pb-2 empty:hidden">
        <NextRun rig={rig} />
      </div>
    </div>
  );
}
