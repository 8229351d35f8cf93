import { useMutation } from "@tanstack/react-query";
import { CircuitBoard } from "lucide-react";
import { useEffect } from "react";
import { trpc } from "../api/trpc.ts";
import { whyNoBoard } from "../rig/reasons.ts";
import { type DescribedRig, useRig } from "../rig/use-rig.ts";
import { EmptyState, LoadingState } from "../ui/states.tsx";
import { RenameDialog } from "./channels/rename-dialog.tsx";
import { ChannelBar } from "./controls/channel-bar.tsx";
import { HelpSheet } from "./controls/help-sheet.tsx";
import { useInstrumentKeys } from "./controls/keys.ts";
import { Toolbar } from "./controls/toolbar.tsx";
import { LiveTraces } from "./live-traces.tsx";
import { ProbePanel } from "./probe/probe-panel.tsx";
import { ScopePanel } from "./scope/scope-panel.tsx";
import { type InstrumentState, useInstrument } from "./use-instrument.ts";

/** Traces, probe map, spike scope and sound of one rig. It fills its parent. */
export function Instrument({ rig: name }: { rig: string }) {
  const rig = useRig(name);
  const { status, detail } = rig;
  if (!status || !detail) return <LoadingState label="Asking the rig for its channels…" />;
  if (detail.channels.length === 0) {
    return (
      <EmptyState icon={CircuitBoard} title="No signals yet">
        {whyNoBoard(status.state) ??
          "The board offers no channels. Plug in a headstage and rescan the ports."}
      </EmptyState>
    );
  }
  return <Panels key={name} rig={{ ...rig, status, detail }} />;
}

/** Keeps DAC 1, and so the box's own audio, on the current channel if the rig is set to follow it. */
function useAudioLock({ rig, current, hasChosen }: InstrumentState): void {
  const { mutate } = useMutation(trpc.rig.selectChannel.mutationOptions());
  // Merely opening the page must not take the sound away from the person at the rig.
  const follows = rig.detail.settings.audio.lockToSelected && hasChosen && !rig.controlReason;
  const channel = follows && current.type === "amplifier" ? current.name : null;
  useEffect(() => {
    if (channel) mutate({ rig: rig.name, channel });
  }, [mutate, rig.name, channel]);
}

function Panels({ rig }: { rig: DescribedRig }) {
  const instrument = useInstrument(rig);
  const { choices, dialog, setDialog } = instrument;
  useInstrumentKeys(instrument);
  useAudioLock(instrument);
  return (
    <div data-instrument className="@container flex size-full min-w-0 flex-col overflow-y-auto bg-panel">
      <Toolbar instrument={instrument} />
      <div className="@max-2xl:contents flex grow">
        <div className="flex min-w-0 grow flex-col">
          <LiveTraces instrument={instrument} />
          <ChannelBar instrument={instrument} />
        </div>
        {choices.probeOpen && <ProbePanel instrument={instrument} />}
      </div>
      {choices.scopeOpen && <ScopePanel instrument={instrument} />}
      {dialog === "help" && <HelpSheet onClose={() => setDialog(null)} />}
      {dialog === "rename" && <RenameDialog instrument={instrument} />}
    </div>
  );
}
