import type { DescribedRig } from "../rig/use-rig.ts";
import { TriggerTab } from "../triggers/trigger-tab.tsx";
import { LoadingState, Notice } from "../ui/states.tsx";
import { useStoredChoice } from "../ui/stored-choice.ts";
import { Tabs } from "../ui/tabs.tsx";
import { PanelRig } from "./fields.tsx";
import { FilesTab } from "./files-tab.tsx";
import { ImpedanceTab } from "./impedance-tab.tsx";
import { LogTab } from "./log-tab.tsx";
import { OutputsTab } from "./outputs-tab.tsx";
import { PortsTab } from "./ports-tab.tsx";
import { SignalTab } from "./signal-tab.tsx";

const TABS = [
  { value: "signal", label: "Signal", content: <SignalTab /> },
  { value: "ports", label: "Ports", content: <PortsTab /> },
  { value: "impedance", label: "Impedance", content: <ImpedanceTab /> },
  { value: "outputs", label: "Outputs", content: <OutputsTab /> },
  { value: "trigger", label: "Trigger", content: <TriggerTab /> },
  { value: "files", label: "Files", content: <FilesTab /> },
  { value: "log", label: "Log", content: <LogTab /> },
];

export function SettingsPanel({ rig }: { rig: DescribedRig | undefined }) {
  const [tab, setTab] = useStoredChoice(
    "settings-tab",
    TABS.map(({ value }) => value),
  );
  return (
    <aside aria-label="Settings" className="flex w-full shrink-0 flex-col bg-panel md:w-108 md:border-l">
      {rig ? (
        <PanelRig value={rig}>
          <Tabs label="Parts of the settings" tabs={TABS} value={tab} onChange={setTab} className="grow" />
          {rig.controlReason && (
            <Notice level="info" className="border-t">
              Read only. {rig.controlReason}
            </Notice>
          )}
        </PanelRig>
      ) : (
        <LoadingState label="Asking the rig for its settings…" />
      )}
    </aside>
  );
}
