import { ChevronDown, Eraser, WandSparkles } from "lucide-react";
import { ttlInputName } from "../../settings/words.ts";
import { Button, IconButton } from "../../ui/button.tsx";
import { Menu, MenuItem, MenuSeparator } from "../../ui/menu.tsx";
import { QuantityField } from "../../ui/quantity-field.tsx";
import { Select } from "../../ui/select.tsx";
import { type Channel, patchChannels } from "../channels/channel-list.ts";
import type { PartProps } from "../use-instrument.ts";
import { NOISE_MULTIPLE, type SpikeTrain, thresholdFromNoise } from "./spike-train.ts";

const LINES = Array.from({ length: 16 }, (_, value) => ({ value, label: ttlInputName(value) }));
const TRIGGERS = [
  { value: "threshold", label: "Threshold" },
  { value: "rising", label: "TTL rising" },
  { value: "falling", label: "TTL falling" },
] as const;

interface TriggerControlsProps extends PartProps {
  train: SpikeTrain | null;
  thresholdMicrovolts: number;
  onSave(microvolts: number): Promise<void>;
}

export function TriggerControls({ instrument, train, thresholdMicrovolts, onSave }: TriggerControlsProps) {
  const { rig, current, edits } = instrument;
  const disabledReason = rig.controlReason;
  return (
    <div className="flex flex-wrap items-center gap-1.5 border-b px-2 py-1.5">
      <h2 className="px-1 font-medium">Trigger</h2>
      <Select
        label="Trigger"
        value={current.scopeTrigger}
        options={TRIGGERS}
        disabledReason={disabledReason}
        onChange={(scopeTrigger) => edits.set([current], { scopeTrigger })}
      />
      <Select
        label="TTL input"
        value={current.scopeLine}
        options={LINES}
        disabledReason={disabledReason}
        onChange={(scopeLine) => edits.set([current], { scopeLine })}
      />
      <div className="flex items-center gap-1.5">
        <span className="@lg:pl-3 pl-1 text-muted">Threshold</span>
        <QuantityField
          label="Spike threshold"
          className="w-22"
          value={thresholdMicrovolts || null}
          placeholder="auto"
          min={-5000}
          max={5000}
          unit="µV"
          whole
          onEditStart={edits.beginEdit}
          onCommit={onSave}
          onClear={() => onSave(0)}
        />
        <Button
          icon={WandSparkles}
          tooltip={`Set it to −${NOISE_MULTIPLE} times this channel’s noise`}
          disabledReason={
            train?.automaticMicrovolts ? undefined : "The noise is not known until there is a signal."
          }
          onClick={() => train && onSave(thresholdFromNoise(train.noiseMicrovolts()))}
        >
          From noise
        </Button>
      </div>
      <ManyChannelsMenu instrument={instrument} />
      <div className="ml-auto flex items-center gap-2">
        {disabledReason && thresholdMicrovolts !== current.thresholdMicrovolts && (
          <span className="text-muted text-xs">Not saved. {disabledReason}</span>
        )}
        <IconButton label="Clear waveforms and histograms" icon={Eraser} onClick={() => train?.clear()} />
      </div>
    </div>
  );
}

function ManyChannelsMenu({ instrument: { rig, all, selected, current, health, edits } }: PartProps) {
  const { thresholdMicrovolts, scopeTrigger, scopeLine } = current;
  const amplifiers = (channels: Channel[]) => channels.filter((channel) => channel.type === "amplifier");
  const several = amplifiers(selected).length > 1;
  const targets = amplifiers(several ? selected : all.filter((channel) => channel.port === current.port));
  const unknownNoise = targets.every(({ name }) => health.has(name))
    ? undefined
    : "The noise is not known until the board runs.";
  const fromNoise = ({ name }: Channel) => ({
    thresholdMicrovolts: thresholdFromNoise(health.get(name)!.noiseMicrovolts),
  });
  return (
    <Menu
      trigger={
        <Button variant="ghost" disabledReason={rig.controlReason}>
          {several ? `Set ${targets.length} selected` : `Set port ${current.port}`}
          <ChevronDown />
        </Button>
      }
    >
      <MenuItem
        disabledReason={rig.controlReason ?? unknownNoise}
        onSelect={() => edits.change(patchChannels(targets, fromNoise))}
      >
        Each from its own noise
      </MenuItem>
      <MenuItem
        disabledReason={rig.controlReason}
        onSelect={() => edits.set(targets, { thresholdMicrovolts, scopeTrigger, scopeLine })}
      >
        All like {current.label}
      </MenuItem>
      <MenuSeparator />
      <MenuItem
        disabledReason={rig.controlReason}
        onSelect={() => edits.set(targets, { thresholdMicrovolts: 0 })}
      >
        Remove their thresholds
      </MenuItem>
    </Menu>
  );
}
