import { PORTS } from "@rigdeck/protocol";
import { AudioWaveform, CircleHelp, MapPin, Pause, Play, Rows3 } from "lucide-react";
import { Button, IconButton } from "../../ui/button.tsx";
import { Popover } from "../../ui/popover.tsx";
import { Segmented } from "../../ui/segmented.tsx";
import { Select } from "../../ui/select.tsx";
import { Switch } from "../../ui/switch.tsx";
import { ControlRow, FilterControls } from "../traces/filter-controls.tsx";
import { formatMs, PLOTS_PER_PAGE, TIME_SCALES_MS, VOLTAGE_OPTIONS } from "../traces/scales.ts";
import type { PartProps } from "../use-instrument.ts";

const TIME_OPTIONS = TIME_SCALES_MS.map((value) => ({ value, label: formatMs(value) }));
const PLOT_OPTIONS = PLOTS_PER_PAGE.map((value) => ({ value, label: String(value) }));
const ARRANGEMENT_OPTIONS = [
  { value: "rows", label: "Rows" },
  { value: "grid", label: "Grid" },
  { value: "dense", label: "Dense" },
] as const;

export function Toolbar({ instrument }: PartProps) {
  const { all, choices, choose, filters, paused } = instrument;
  const ports = PORTS.filter((port) => all.some((channel) => channel.port === port));
  const groups = [
    { value: "amplifiers", label: "Amplifiers" },
    ...ports.map((port) => ({ value: port, label: `Port ${port}` })),
    { value: "adc", label: "Analog in" },
    { value: "digitalIn", label: "TTL in" },
    { value: "digitalOut", label: "TTL out" },
    { value: "enabled", label: "All enabled" },
    { value: "all", label: "Everything" },
  ] as const;

  return (
    <div className="flex shrink-0 flex-wrap items-center gap-1.5 border-b px-2 py-[5.5px]">
      <Button
        icon={paused ? Play : Pause}
        aria-label={paused ? "Resume" : "Pause"}
        tooltip="Holds the traces still, for looking back. A recording goes on."
        className="@max-md:px-1.5 @md:w-22"
        onClick={instrument.togglePause}
      >
        <span className="@max-md:hidden">{paused ? "Resume" : "Pause"}</span>
      </Button>
      <Select label="Channels shown" value={choices.group} options={groups} onChange={instrument.showGroup} />
      <Select
        label="Voltage scale"
        value={choices.scaleMicrovolts}
        options={VOLTAGE_OPTIONS}
        onChange={(scaleMicrovolts) => choose({ scaleMicrovolts })}
      />
      <Select
        label="Time scale"
        value={choices.windowMs}
        options={TIME_OPTIONS}
        onChange={(windowMs) => choose({ windowMs })}
      />
      <FilterControls filters={filters} onChange={instrument.chooseFilters} />
      <LayoutControls instrument={instrument} />
      <div className="ml-auto flex gap-1">
        <Button
          variant="ghost"
          icon={AudioWaveform}
          aria-label="Spike scope"
          aria-pressed={choices.scopeOpen}
          className="@max-4xl:px-1.5"
          onClick={() => choose({ scopeOpen: !choices.scopeOpen })}
        >
          <span className="@max-4xl:hidden">Scope</span>
        </Button>
        <Button
          variant="ghost"
          icon={MapPin}
          aria-label="Probe map"
          aria-pressed={choices.probeOpen}
          className="@max-4xl:px-1.5"
          onClick={() => choose({ probeOpen: !choices.probeOpen })}
        >
          <span className="@max-4xl:hidden">Probe</span>
        </Button>
        <IconButton
          label="Keys and mouse"
          icon={CircleHelp}
          className="@max-md:hidden"
          onClick={() => instrument.setDialog("help")}
        />
      </div>
    </div>
  );
}

function LayoutControls({ instrument: { rig, choices, choose, showPlots, byDepth } }: PartProps) {
  const trigger = (
    <Button variant="ghost" icon={Rows3} aria-label="Layout" className="@max-md:px-1.5">
      <span className="@max-md:hidden">Layout</span>
    </Button>
  );
  return (
    <Popover label="Layout of the traces" className="w-80 space-y-2" trigger={trigger}>
      <ControlRow name="Arrange">
        <Segmented
          label="Arrangement"
          value={choices.arrangement}
          options={ARRANGEMENT_OPTIONS}
          onChange={(arrangement) => choose({ arrangement })}
        />
      </ControlRow>
      <ControlRow name="Plots a page">
        <Segmented
          label="Plots a page"
          value={choices.arrangement === "dense" ? null : choices.plots}
          options={PLOT_OPTIONS}
          onChange={(plots) => plots && showPlots(plots)}
        />
      </ControlRow>
      <ControlRow name="Motion">
        <Segmented
          label="Motion"
          value={choices.sweep ? "sweep" : "scroll"}
          options={[
            { value: "sweep", label: "Sweep" },
            { value: "scroll", label: "Scroll" },
          ]}
          onChange={(motion) => choose({ sweep: motion === "sweep" })}
        />
      </ControlRow>
      <ControlRow name="Draw">
        <Segmented
          label="Draw"
          value={choices.points ? "points" : "lines"}
          options={[
            { value: "lines", label: "Lines" },
            { value: "points", label: "Points" },
          ]}
          onChange={(style) => choose({ points: style === "points" })}
        />
      </ControlRow>
      <ControlRow name="Order by depth">
        <Switch
          label="Order by depth"
          checked={byDepth}
          disabledReason={
            rig.detail.settings.probe.length > 0 ? undefined : "Import a probe file in the probe map first."
          }
          onChange={(on) => choose({ byDepth: on })}
        />
      </ControlRow>
    </Popover>
  );
}
