import { channelSettings, formatHertz, PORTS, type RigDetail } from "@rigdeck/protocol";
import { useMutation } from "@tanstack/react-query";
import { Download } from "lucide-react";
import { useState } from "react";
import { saveFile } from "../api/files.ts";
import { api, trpc } from "../api/trpc.ts";
import { whyBoardIsBusy } from "../rig/reasons.ts";
import { Button } from "../ui/button.tsx";
import { Meter } from "../ui/meter.tsx";
import { Select } from "../ui/select.tsx";
import { NumberSetting, usePanelRig } from "./fields.tsx";
import { ImpedanceMap } from "./impedance-map.tsx";
import { Hint, Row, Section } from "./layout.tsx";

/** The choices of what to measure, by their labels. */
function scopesOf({ channels, settings }: RigDetail): Map<string, string[]> {
  const all = channels.filter(({ type }) => type === "amplifier").map(({ name }) => name);
  const scopes: [string, string[]][] = [
    ["All channels", all],
    ["Saved channels", all.filter((name) => channelSettings(settings, name).enabled)],
    ...PORTS.map((port): [string, string[]] => [`Port ${port}`, all.filter((name) => name.startsWith(port))]),
    ...all.map((name): [string, string[]] => [name, [name]]),
  ];
  return new Map(scopes.filter(([, names]) => names.length > 0));
}

export function ImpedanceTab() {
  const { name, status, detail, controlReason } = usePanelRig();
  const [scope, setScope] = useState("All channels");
  const measure = useMutation(trpc.rig.measureImpedance.mutationOptions());
  const cancel = useMutation(trpc.rig.cancelImpedance.mutationOptions());
  const download = useMutation({
    mutationFn: () => api.sideFiles.impedanceCsv.query({ rig: name }),
    onSuccess: saveFile,
  });
  const scopes = scopesOf(detail);
  const actualHz = detail.actual.impedanceFrequencyHz;
  const { state } = status;
  const unusable =
    actualHz === null
      ? "Choose a test frequency inside the bandwidth and below a quarter of the rate."
      : undefined;
  const measured = detail.impedances.length > 0;

  return (
    <>
      <Section title="Impedance test">
        <NumberSetting
          path="impedance.frequencyHz"
          actual={actualHz === null ? "unusable" : formatHertz(actualHz)}
        />
        <Row label="Channels">
          <Select
            label="Channels to measure"
            value={scope}
            options={[...scopes.keys()].map((label) => ({ value: label, label }))}
            onChange={setScope}
            className="w-36"
          />
        </Row>
        {state.kind === "measuring-impedance" ? (
          <div className="flex items-center gap-3 pt-1">
            <Meter label="Impedance test" fraction={state.fractionDone} className="grow" />
            <span className="tabular-nums">{Math.round(state.fractionDone * 100)} %</span>
            <Button
              busy={cancel.isPending}
              disabledReason={controlReason}
              onClick={() => cancel.mutate({ rig: name })}
            >
              Cancel
            </Button>
          </div>
        ) : (
          <div className="flex items-center gap-3 pt-1">
            <p className="grow text-muted text-xs">Passes a small current through each electrode.</p>
            <Button
              variant="primary"
              busy={measure.isPending}
              disabledReason={controlReason ?? whyBoardIsBusy(state) ?? unusable}
              onClick={() => measure.mutate({ rig: name, channels: scopes.get(scope) })}
            >
              Measure
            </Button>
          </div>
        )}
      </Section>
      <Section
        title="Results"
        action={
          <Button
            icon={Download}
            busy={download.isPending}
            disabledReason={measured ? undefined : "Nothing has been measured yet."}
            onClick={() => download.mutate()}
          >
            Save CSV
          </Button>
        }
      >
        {measured ? (
          <ImpedanceMap detail={detail} />
        ) : (
          <Hint>Nothing has been measured yet. Results go into the header of every later recording.</Hint>
        )}
      </Section>
    </>
  );
}
