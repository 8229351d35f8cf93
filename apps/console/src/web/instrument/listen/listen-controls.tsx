import { Headphones, Volume2 } from "lucide-react";
import { useEffect, useState } from "react";
import { useView } from "../../live/use-view.ts";
import { Button, IconButton } from "../../ui/button.tsx";
import { Popover } from "../../ui/popover.tsx";
import { Slider } from "../../ui/slider.tsx";
import { ControlRow } from "../traces/filter-controls.tsx";
import type { PartProps } from "../use-instrument.ts";
import { Speaker } from "./speaker.ts";

/** Plays the current channel's spike band in this browser. */
export function ListenControls({ instrument }: PartProps) {
  const { rig, current, filters, choices, choose, listening, setListening } = instrument;
  const { volume, gateMicrovolts } = choices;
  const audible = current.type === "amplifier";
  const [speaker, setSpeaker] = useState<Speaker | null>(null);
  useEffect(() => {
    const opened = listening ? new Speaker() : null;
    setSpeaker(opened);
    return () => opened?.close();
  }, [listening]);
  useEffect(() => speaker?.adjust(volume / 100, gateMicrovolts), [speaker, volume, gateMicrovolts]);
  useView(
    rig.name,
    speaker && audible
      ? { kind: "samples", channels: [current.name], filters: { ...filters, band: "spike" } }
      : null,
    (frame) => speaker?.play(frame),
  );

  return (
    <div className="flex">
      <Button
        variant="ghost"
        icon={Headphones}
        aria-label="Listen"
        aria-pressed={listening}
        className="@max-md:px-1.5 aria-pressed:bg-accent/10! aria-pressed:text-accent!"
        disabledReason={audible || listening ? undefined : "Select an amplifier channel to listen to."}
        onClick={() => setListening(!listening)}
      >
        <span className="@max-md:hidden">Listen</span>
      </Button>
      <Popover
        label="Sound"
        className="w-76 space-y-2"
        trigger={<IconButton label="Volume and noise gate" icon={Volume2} />}
      >
        <ControlRow name="Volume">
          <Slider
            label="Volume"
            className="w-32"
            min={0}
            max={100}
            value={volume}
            onChange={(next) => choose({ volume: next })}
          />
          <span className="w-14 text-right tabular-nums">{volume} %</span>
        </ControlRow>
        <ControlRow name="Gate">
          <Slider
            label="Noise gate"
            className="w-32"
            min={0}
            max={200}
            value={gateMicrovolts}
            onChange={(next) => choose({ gateMicrovolts: next })}
          />
          <span className="w-14 text-right tabular-nums">
            {gateMicrovolts ? `±${gateMicrovolts} µV` : "Off"}
          </span>
        </ControlRow>
        <p className="border-t pt-2 text-muted text-xs">
          You hear the spike band of the current channel. Raise the gate until the hiss is gone and only
          spikes are left.
        </p>
      </Popover>
    </div>
  );
}
