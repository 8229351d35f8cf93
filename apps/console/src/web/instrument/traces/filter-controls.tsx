import { type DisplayFilters, formatHertz } from "@rigdeck/protocol";
import { Funnel } from "lucide-react";
import type { ReactNode } from "react";
import { Button } from "../../ui/button.tsx";
import { Popover } from "../../ui/popover.tsx";
import { QuantityField } from "../../ui/quantity-field.tsx";
import { Segmented } from "../../ui/segmented.tsx";
import { Switch } from "../../ui/switch.tsx";

const DEFAULT_HIGH_PASS_HZ = 250;

const BANDS = [
  { value: "wideband", label: "Wide" },
  { value: "lfp", label: "LFP" },
  { value: "spike", label: "Spikes" },
] as const;

const NOTCHES = [
  { value: 0, label: "Off" },
  { value: 50, label: "50 Hz" },
  { value: 60, label: "60 Hz" },
] as const;

const REFERENCES = [
  { value: "none", label: "None" },
  { value: "average", label: "Average" },
  { value: "median", label: "Median" },
] as const;

/** A named control in a popover. */
export function ControlRow({ name, children }: { name: string; children: ReactNode }) {
  return (
    <div className="flex min-h-7 items-center gap-2">
      <span className="mr-auto pr-4 text-muted">{name}</span>
      {children}
    </div>
  );
}

/** Names what is on, so that nobody takes a filtered trace for the raw one. */
function summarise({ notchHz, highPassHz, reference }: DisplayFilters): string {
  const parts = [
    notchHz !== 0 && `${notchHz} Hz notch`,
    highPassHz !== null && `> ${formatHertz(highPassHz)}`,
    reference !== "none" && `− ${reference}`,
  ];
  return parts.filter(Boolean).join(", ");
}

interface FilterControlsProps {
  filters: DisplayFilters;
  onChange(change: Partial<DisplayFilters>): void;
}

export function FilterControls({ filters, onChange }: FilterControlsProps) {
  const summary = summarise(filters);
  return (
    <>
      <Segmented label="Band" value={filters.band} options={BANDS} onChange={(band) => onChange({ band })} />
      <Popover
        label="Display filters"
        className="w-76 space-y-2"
        trigger={
          <Button
            icon={Funnel}
            variant={summary ? "plain" : "ghost"}
            aria-label={`Filters: ${summary || "off"}`}
          >
            {summary || "Filters"}
          </Button>
        }
      >
        <ControlRow name="Notch">
          <Segmented
            label="Notch"
            value={filters.notchHz}
            options={NOTCHES}
            onChange={(notchHz) => onChange({ notchHz })}
          />
        </ControlRow>
        <ControlRow name="High-pass">
          <Switch
            label="High-pass"
            checked={filters.highPassHz !== null}
            onChange={(on) => onChange({ highPassHz: on ? DEFAULT_HIGH_PASS_HZ : null })}
          />
          <QuantityField
            label="High-pass cutoff"
            value={filters.highPassHz}
            placeholder="off"
            min={0.01}
            max={9999.99}
            unit="Hz"
            onCommit={(highPassHz) => onChange({ highPassHz })}
          />
        </ControlRow>
        <ControlRow name="Reference">
          <Segmented
            label="Common reference"
            value={filters.reference}
            options={REFERENCES}
            onChange={(reference) => onChange({ reference })}
          />
        </ControlRow>
        <p className="border-t pt-2 text-muted text-xs">
          These change what you see and hear, never the files. A reference is taken over a port’s enabled
          channels.
        </p>
      </Popover>
    </>
  );
}
