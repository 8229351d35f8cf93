import { snippetWindow } from "@rigdeck/dsp";
import { Select } from "../../ui/select.tsx";
import { clipTo, drawAxes } from "../canvas/axes.ts";
import { Chart, type Surface } from "../canvas/chart.tsx";
import { VOLTAGE_OPTIONS } from "../traces/scales.ts";
import type { PartProps } from "../use-instrument.ts";
import type { SpikeTrain } from "./spike-train.ts";
import { ThresholdHandle } from "./threshold-handle.tsx";
import { Tile } from "./tile.tsx";

const REDRAW_MS = 80;
const COUNTS = ([10, 20, 30] as const).map((value) => ({ value, label: `Last ${value}` }));

interface WaveformTileProps extends PartProps {
  train: SpikeTrain | null;
  stale: boolean;
  thresholdMicrovolts: number;
  onDrag(microvolts: number): void;
  onSave(microvolts: number): void;
}

/** Older waveforms fade, and the newest stands out. */
function drawWaveforms(surface: Surface, train: SpikeTrain | null, count: number, scale: number): void {
  const { context, palette } = surface;
  const { box, x, y } = drawAxes(
    surface,
    { from: -1, to: 2, unit: "ms", step: 1 },
    { from: -scale, to: scale, unit: "µV", step: scale / 2 },
  );
  if (!train) return;
  const { samplesBefore } = snippetWindow(train.sampleRateHz);
  const snippets = train.snippets.slice(-count);
  clipTo(surface, box);
  context.lineJoin = "round";
  snippets.forEach(({ microvolts }, index) => {
    const age = snippets.length - 1 - index;
    context.strokeStyle = age === 0 ? palette.ink : palette["trace-1"];
    context.globalAlpha = age === 0 ? 1 : 0.7 - (0.5 * age) / count;
    context.beginPath();
    for (let at = 0; at < microvolts.length; at++) {
      context.lineTo(x((1000 * (at - samplesBefore)) / train.sampleRateHz), y(microvolts[at]!));
    }
    context.stroke();
  });
}

export function WaveformTile({
  instrument,
  train,
  stale,
  thresholdMicrovolts,
  onDrag,
  onSave,
}: WaveformTileProps) {
  const { current, choices, choose, paused } = instrument;
  const { scopeScaleMicrovolts: scale, scopeWaveforms: count } = choices;
  const waiting =
    current.scopeTrigger === "threshold" ? "Nothing has crossed the threshold" : "No TTL edge yet";
  const aside = (
    <>
      <Select
        label="Waveforms shown"
        value={count}
        options={COUNTS}
        onChange={(scopeWaveforms) => choose({ scopeWaveforms })}
      />
      <Select
        label="Waveform scale"
        value={scale}
        options={VOLTAGE_OPTIONS}
        onChange={(scopeScaleMicrovolts) => choose({ scopeScaleMicrovolts })}
      />
    </>
  );
  return (
    <Tile
      title="Waveforms"
      aside={aside}
      stale={stale}
      hint={train ? train.snippets.length === 0 && waiting : paused && `Resume to see ${current.label}`}
    >
      <Chart
        label={`${Math.min(count, train?.snippets.length ?? 0)} overlaid waveforms of ${current.label}`}
        everyMs={paused ? undefined : REDRAW_MS}
        draw={(surface) => drawWaveforms(surface, train, count, scale)}
      />
      {train && (
        <output
          aria-label="RMS and rate"
          aria-live="off"
          className="absolute top-0.5 right-3 text-2xs text-muted"
        >
          {current.label} · {train.rmsMicrovolts().toFixed(1)} µV RMS · {train.spikesPerSecond().toFixed(1)}{" "}
          spikes/s
        </output>
      )}
      <ThresholdHandle
        microvolts={thresholdMicrovolts || (train?.automaticMicrovolts ?? 0)}
        automatic={thresholdMicrovolts === 0}
        scaleMicrovolts={scale}
        onDrag={onDrag}
        onSave={onSave}
      />
    </Tile>
  );
}
