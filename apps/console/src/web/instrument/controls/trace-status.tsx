import { useMutation } from "@tanstack/react-query";
import { LoaderCircle, Pause, Play, Unplug } from "lucide-react";
import type { ReactNode } from "react";
import { trpc } from "../../api/trpc.ts";
import type { ViewState } from "../../live/use-view.ts";
import { whyNoBoard } from "../../rig/reasons.ts";
import { Button } from "../../ui/button.tsx";
import { Slider } from "../../ui/slider.tsx";
import { formatMs } from "../traces/scales.ts";
import type { PartProps } from "../use-instrument.ts";

/** Says over the traces why they stand still. */
export function TraceStatus({ instrument, state }: PartProps & { state: ViewState }) {
  return (
    <div role="status" className="pointer-events-none absolute inset-x-3 bottom-8 flex justify-center">
      {instrument.paused ? (
        <LookBack instrument={instrument} />
      ) : state.kind === "stale" ? (
        <NotLive instrument={instrument} reason={state.reason} />
      ) : (
        instrument.feed.heldMs === 0 && (
          <Pill>
            <LoaderCircle className="animate-spin text-muted" /> Waiting for signals…
          </Pill>
        )
      )}
    </div>
  );
}

function Pill({ children }: { children: ReactNode }) {
  return (
    <div className="floating pointer-events-auto z-10 flex min-h-10 min-w-0 max-w-xl items-center gap-2.5 px-3 py-1">
      {children}
    </div>
  );
}

function LookBack({ instrument: { feed, choices, lookBackMs, lookBack, togglePause } }: PartProps) {
  const stepMs = choices.windowMs / 20;
  const reachMs = Math.floor((feed.heldMs - choices.windowMs) / stepMs) * stepMs;
  return (
    <Pill>
      <Pause className="text-muted" />
      <span className="w-18 shrink-0 whitespace-nowrap font-medium tabular-nums">
        {lookBackMs ? formatMs(-lookBackMs) : "Paused"}
      </span>
      <Slider
        label="Look back"
        className="w-56"
        min={-Math.max(reachMs, stepMs)}
        max={0}
        step={stepMs}
        value={-(lookBackMs ?? 0)}
        disabledReason={reachMs > 0 ? undefined : "There is nothing older than what is on screen."}
        onChange={(ms) => lookBack(-ms)}
      />
      <Button className="-mr-1.5" onClick={togglePause}>
        Go live
      </Button>
    </Pill>
  );
}

function NotLive({ instrument: { rig }, reason }: PartProps & { reason: string | null }) {
  const preview = useMutation(trpc.rig.preview.mutationOptions());
  const { state } = rig.status;
  const resting = !reason && state.kind === "idle";
  const measuring = state.kind === "measuring-impedance" && "The traces resume after the impedance test.";
  return (
    <Pill>
      <Unplug className="text-warning" />
      <p>
        <strong className="font-semibold">Not live.</strong>{" "}
        <span className="text-muted">
          {resting
            ? "The board is resting."
            : (reason ?? whyNoBoard(state) ?? (measuring || "No signal is arriving from the rig."))}
        </span>
      </p>
      {resting && (
        <Button
          icon={Play}
          className="-mr-1.5"
          busy={preview.isPending}
          disabledReason={rig.controlReason}
          onClick={() => preview.mutate({ rig: rig.name, on: true })}
        >
          Run the board
        </Button>
      )}
    </Pill>
  );
}
