import { DACS, type DacNumber } from "@rigdeck/protocol";
import { useMutation } from "@tanstack/react-query";
import { clsx } from "clsx";
import { PowerOff } from "lucide-react";
import { useState } from "react";
import { trpc } from "../api/trpc.ts";
import { whyNoBoard } from "../rig/reasons.ts";
import { Button } from "../ui/button.tsx";
import { QuantityField } from "../ui/quantity-field.tsx";
import { Notice } from "../ui/states.tsx";
import { Switch } from "../ui/switch.tsx";
import {
  ChoiceField,
  ChoiceSetting,
  NumberField,
  NumberSetting,
  SliderSetting,
  SwitchSetting,
  TTL_LINES,
  usePanelRig,
} from "./fields.tsx";
import { Hint, Row, Section } from "./layout.tsx";
import { SyncSection } from "./sync-section.tsx";
import { ttlInputName, ttlOutputName } from "./words.ts";

const GAINS = [0, 1, 2, 3, 4, 5, 6, 7];

export function OutputsTab() {
  const { name, controlReason } = usePanelRig();
  const allOff = useMutation(trpc.rig.outputsOff.mutationOptions());
  return (
    <>
      <div className="sticky top-0 z-10 bg-panel">
        <Notice level="warning" className="border-b px-3.5">
          <div className="flex items-center gap-3">
            The board keeps its outputs as they are while the agent is dead or the USB cable is out. Give a
            laser or stimulator its own interlock.
            <Button
              icon={PowerOff}
              className="text-ink text-sm"
              disabledReason={controlReason}
              onClick={() => allOff.mutate({ rig: name })}
            >
              All off
            </Button>
          </div>
        </Notice>
      </div>
      <TtlSection />
      <SyncSection />
      <Section title="DACs and comparators">
        <div className="grid grid-cols-[auto_1fr_6rem_auto] items-center gap-x-2 gap-y-1.5">
          {["DAC", "Channel", "Level", "To TTL"].map((title) => (
            <span key={title} className="text-muted text-xs">
              {title}
            </span>
          ))}
          {DACS.map((dac) => (
            <DacRow key={dac} dac={dac} />
          ))}
        </div>
        <Hint>
          DACs 1 and 2 are the left and right audio. A comparator holds its TTL output high while the signal
          is beyond the level: DAC 1 drives DOUT-00, and so on.
        </Hint>
      </Section>
      <Section title="Gain and audio">
        <ChoiceSetting path="audio.gain" values={GAINS} className="w-32" />
        <SliderSetting path="audio.noiseSlicer" />
        <NumberSetting path="audio.highPassHz" />
        <SwitchSetting path="audio.lockToSelected" />
      </Section>
    </>
  );
}

function DacRow({ dac }: { dac: DacNumber }) {
  const { name, status, detail, controlReason } = usePanelRig();
  const setComparator = useMutation(trpc.rig.setComparator.mutationOptions());
  const amplifiers = detail.channels
    .filter(({ type }) => type === "amplifier")
    .map((channel) => channel.name);
  const on = status.outputs.comparators.includes(dac);
  const unassigned =
    !on && !detail.settings.dacs[dac].channel ? "Choose a channel for this DAC first." : undefined;
  return (
    <>
      <span className="tabular-nums">{dac}</span>
      <ChoiceField path={`dacs.${dac}.channel`} values={[null, ...amplifiers]} />
      <NumberField path={`dacs.${dac}.thresholdMicrovolts`} className="w-24" />
      <Switch
        label={`DAC ${dac} comparator`}
        checked={on}
        disabledReason={controlReason ?? whyNoBoard(status.state) ?? unassigned}
        onChange={(next) => setComparator.mutate({ rig: name, dac, on: next })}
      />
    </>
  );
}

function TtlSection() {
  const { name, status, detail, health, controlReason } = usePanelRig();
  const [milliseconds, setMilliseconds] = useState(100);
  const set = useMutation(trpc.rig.setTtl.mutationOptions());
  const pulse = useMutation(trpc.rig.pulseTtl.mutationOptions());
  const { highLines, comparators } = status.outputs;
  return (
    <Section title="TTL outputs">
      <div className="grid grid-flow-col grid-cols-2 grid-rows-8 gap-x-4">
        {TTL_LINES.map((line) => {
          const label = ttlOutputName(line);
          const taken =
            line < DACS.length && comparators.length > 0
              ? "While any comparator is on, the board gives outputs 0 to 7 to the comparators."
              : undefined;
          const kept = line === detail.settings.sync.sendLine ? "It is kept for sync pulses." : undefined;
          const disabledReason = controlReason ?? whyNoBoard(status.state) ?? kept ?? taken;
          return (
            <div key={line} className="flex items-center gap-2">
              <span className="grow whitespace-nowrap text-muted text-xs tabular-nums">{label}</span>
              <Switch
                label={`${label} high`}
                checked={highLines.includes(line)}
                disabledReason={disabledReason}
                onChange={(high) => set.mutate({ rig: name, line, high })}
              />
              <Button
                variant="ghost"
                aria-label={`Pulse ${label}`}
                className="px-1.5! text-xs"
                disabledReason={disabledReason}
                onClick={() => pulse.mutate({ rig: name, line, milliseconds })}
              >
                Pulse
              </Button>
            </div>
          );
        })}
      </div>
      <Row label="Pulse width">
        <QuantityField
          label="Pulse width"
          value={milliseconds}
          unit="ms"
          min={1}
          max={60_000}
          onCommit={setMilliseconds}
          className="w-24"
        />
      </Row>
      {health && <Levels label="Outputs now" word={health.ttlOut} nameOf={ttlOutputName} />}
      {health && <Levels label="Inputs now" word={health.ttlIn} nameOf={ttlInputName} />}
    </Section>
  );
}

/** The 16 lines as the board last reported them. */
function Levels({ label, word, nameOf }: { label: string; word: number; nameOf(line: number): string }) {
  const high = TTL_LINES.filter((line) => (word >> line) & 1);
  const summary = high.length > 0 ? `${high.map(nameOf).join(", ")} high` : "all low";
  return (
    <Row label={label}>
      <span role="img" aria-label={`${label}: ${summary}`} className="flex gap-px">
        {TTL_LINES.map((line) => (
          <span
            key={line}
            className={clsx(
              "w-3.75 rounded-xs text-center text-[9px] leading-4",
              high.includes(line) ? "bg-ink font-semibold text-page" : "bg-raised text-muted",
            )}
          >
            {line}
          </span>
        ))}
      </span>
    </Row>
  );
}
