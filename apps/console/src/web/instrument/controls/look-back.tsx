import { Pause } from "lucide-react";
import { Badge } from "../../ui/badge.tsx";
import { Slider } from "../../ui/slider.tsx";
import { formatMs } from "../traces/scales.ts";
import type { PartProps } from "../use-instrument.ts";

const STEPS_PER_WINDOW = 20;

/** Moves paused traces through their history. */
export function LookBack({ instrument: { feed, choices, lookBackMs, lookBack } }: PartProps) {
  const stepMs = choices.windowMs / STEPS_PER_WINDOW;
  const reachMs = Math.floor((feed.heldMs - choices.windowMs) / stepMs) * stepMs;
  return (
    <>
      <Badge tone="accent" icon={Pause}>
        Paused
      </Badge>
      <Slider
        label="Look back"
        className="max-w-96 grow"
        min={-Math.max(reachMs, stepMs)}
        max={0}
        step={stepMs}
        value={-(lookBackMs ?? 0)}
        disabledReason={reachMs > 0 ? undefined : "There is nothing older than what is on screen."}
        onChange={(ms) => lookBack(-ms)}
      />
      <output aria-label="Time before the pause" className="w-14 shrink-0 whitespace-nowrap">
        {formatMs(-(lookBackMs ?? 0))}
      </output>
    </>
  );
}
