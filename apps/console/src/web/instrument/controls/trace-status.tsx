import { useMutation } from "@tanstack/react-query";
import { LoaderCircle, Play, Unplug } from "lucide-react";
import type { ReactNode } from "react";
import { trpc } from "../../api/trpc.ts";
import type { ViewState } from "../../live/use-view.ts";
import { whyNoBoard } from "../../rig/reasons.ts";
import { Button } from "../../ui/button.tsx";
import type { PartProps } from "../use-instrument.ts";

/** Says over the traces why no data comes. */
export function TraceStatus({ instrument, state }: PartProps & { state: ViewState }) {
  const { feed, page, paused } = instrument;
  return (
    <div role="status" className="pointer-events-none absolute inset-x-3 bottom-8 flex justify-center">
      {state.kind === "stale" && <NotLive instrument={instrument} reason={state.reason} />}
      {state.kind === "waiting" && !paused && feed.heldMs === 0 && (
        <Pill>
          <LoaderCircle className="animate-spin text-muted" /> Waiting for signals…
        </Pill>
      )}
      {paused && !page.every(({ name }) => feed.holds(name)) && (
        <Pill>Only the channels that were on screen can be looked back at. Resume to see the others.</Pill>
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
          Start the preview
        </Button>
      )}
    </Pill>
  );
}
