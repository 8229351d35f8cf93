import { AudioWaveform } from "lucide-react";
import { useEffect, useState } from "react";
import { useView } from "../../live/use-view.ts";
import { ttlInputName } from "../../settings/words.ts";
import { EmptyState } from "../../ui/states.tsx";
import type { PartProps } from "../use-instrument.ts";
import { IntervalTile, PeriEventTile } from "./histogram-tiles.tsx";
import { SpectrumTile } from "./spectrum-tile.tsx";
import { SpikeTrain } from "./spike-train.ts";
import { TriggerControls } from "./trigger-controls.tsx";
import { WaveformTile } from "./waveform-tile.tsx";

const FIGURES_EVERY_MS = 500;

export function ScopePanel({ instrument }: PartProps) {
  const { current, filters } = instrument;
  return (
    <section aria-label="Spike scope" className="shrink-0 border-t">
      {current.type === "amplifier" ? (
        // What was gathered from one signal says nothing about another.
        <Scope key={JSON.stringify([current.name, current.scopeLine, filters])} instrument={instrument} />
      ) : (
        <EmptyState icon={AudioWaveform} title={`${current.label} has no spikes`}>
          Select an amplifier channel to see its waveforms, histograms and spectrum.
        </EmptyState>
      )}
    </section>
  );
}

function Scope({ instrument }: PartProps) {
  const { rig, current, filters, paused, edits } = instrument;
  const [train, setTrain] = useState<SpikeTrain | null>(null);
  /** A threshold being dragged or on its way to the rig. */
  const [draft, setDraft] = useState<number | null>(null);
  const thresholdMicrovolts = draft ?? current.thresholdMicrovolts;
  const { scopeTrigger } = current;

  const state = useView(
    rig.name,
    paused
      ? null
      : {
          kind: "samples",
          channels: [current.name, ttlInputName(current.scopeLine)],
          filters: { ...filters, band: "spike" },
        },
    (frame) => {
      const target =
        train?.run === frame.run ? train : new SpikeTrain(frame, { thresholdMicrovolts, scopeTrigger });
      target.append(frame);
      if (target !== train) setTrain(target);
    },
  );
  const [, refresh] = useState({});
  useEffect(() => {
    train?.setTrigger({ thresholdMicrovolts, scopeTrigger });
    refresh({});
    const timer = setInterval(() => refresh({}), FIGURES_EVERY_MS);
    return () => clearInterval(timer);
  }, [train, thresholdMicrovolts, scopeTrigger]);

  const canSave = !rig.controlReason;
  useEffect(() => {
    if (canSave) setDraft(null);
  }, [canSave]);

  /** Someone who may not change the rig can still try a threshold; it then stays on this page. */
  async function save(microvolts: number): Promise<void> {
    setDraft(microvolts);
    if (!canSave) return;
    await edits.set([current], { thresholdMicrovolts: microvolts });
    setDraft((now) => (now === microvolts ? null : now));
  }

  function drag(microvolts: number): void {
    if (draft === null) edits.beginEdit();
    setDraft(microvolts);
  }

  const shared = { instrument, train, stale: state.kind === "stale" };
  return (
    <>
      <TriggerControls
        instrument={instrument}
        train={train}
        thresholdMicrovolts={thresholdMicrovolts}
        onSave={save}
      />
      <div className="grid @3xl:grid-cols-[1.35fr_1fr_1fr_1.15fr] @lg:grid-cols-2 gap-px bg-line">
        <WaveformTile {...shared} thresholdMicrovolts={thresholdMicrovolts} onDrag={drag} onSave={save} />
        <IntervalTile {...shared} />
        <PeriEventTile {...shared} />
        <SpectrumTile instrument={instrument} />
      </div>
    </>
  );
}
