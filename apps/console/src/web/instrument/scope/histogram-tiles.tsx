import { intervalHistogram, periEventHistogram } from "@rigdeck/dsp";
import { formatCount } from "@rigdeck/protocol";
import { ttlInputName } from "../../settings/words.ts";
import { Select } from "../../ui/select.tsx";
import { drawAxes } from "../canvas/axes.ts";
import { Chart, type Surface } from "../canvas/chart.tsx";
import { formatMs, roundUpNicely } from "../traces/scales.ts";
import type { PartProps } from "../use-instrument.ts";
import type { SpikeTrain } from "./spike-train.ts";
import { Tile } from "./tile.tsx";

const BINS = 40;
const spans = <Ms extends number>(values: readonly Ms[]) =>
  values.map((value) => ({ value, label: formatMs(value) }));

interface HistogramTileProps extends PartProps {
  train: SpikeTrain | null;
  stale: boolean;
}

interface Bars {
  startMs: number;
  binMs: number;
  heights: Uint32Array | Float64Array;
  unit: string;
}

function drawBars(surface: Surface, { startMs, binMs, heights, unit }: Bars): void {
  const across = { from: startMs, to: startMs + heights.length * binMs, unit: "ms" };
  const { x, y } = drawAxes(surface, across, { from: 0, to: roundUpNicely(Math.max(10, ...heights)), unit });
  const snap = (at: number) => Math.round(at * surface.ratio) / surface.ratio;
  surface.context.fillStyle = surface.palette["trace-1"];
  heights.forEach((height, bin) => {
    const left = snap(x(startMs + bin * binMs));
    const width = snap(x(startMs + (bin + 1) * binMs)) - left - 1 / surface.ratio;
    surface.context.fillRect(left, y(height), width, y(0) - y(height));
  });
}

/** The chart with its figures, which also name the tallest bar for those who cannot see it. */
function BarChart({ bars, figure }: { bars: Bars; figure: string }) {
  const tallest = Math.max(...bars.heights);
  const peakMs = bars.startMs + bars.heights.indexOf(tallest) * bars.binMs;
  const peak = tallest > 0 ? `, peak from ${formatMs(peakMs)} to ${formatMs(peakMs + bars.binMs)}` : "";
  return (
    <>
      <Chart label={`Histogram of ${figure}${peak}`} draw={(surface) => drawBars(surface, bars)} />
      <span className="absolute top-0.5 right-3 text-2xs text-muted tabular-nums">{figure}</span>
    </>
  );
}

export function IntervalTile({ instrument: { choices, choose }, train, stale }: HistogramTileProps) {
  const maxMs = choices.intervalsMs;
  const spikes = train?.spikes ?? [];
  const { counts, ...bins } = intervalHistogram(spikes, {
    sampleRateHz: train?.sampleRateHz ?? 1,
    binMs: maxMs / BINS,
    maxMs,
  });
  const aside = (
    <Select
      label="Longest interval"
      value={maxMs}
      options={spans([20, 100, 500] as const)}
      onChange={(intervalsMs) => choose({ intervalsMs })}
    />
  );
  return (
    <Tile title="Intervals" aside={aside} stale={stale} hint={spikes.length < 2 && "Waiting for spikes"}>
      <BarChart
        bars={{ ...bins, heights: counts, unit: "count" }}
        figure={formatCount(spikes.length, "spike")}
      />
    </Tile>
  );
}

export function PeriEventTile({
  instrument: { choices, choose, current },
  train,
  stale,
}: HistogramTileProps) {
  const afterMs = choices.periEventMs;
  const beforeMs = afterMs / 2;
  const events = train?.completeEvents(beforeMs, afterMs) ?? [];
  const { ratesHz, startMs, binMs } = periEventHistogram(train?.spikes ?? [], events, {
    sampleRateHz: train?.sampleRateHz ?? 1,
    binMs: afterMs / (BINS / 2),
    beforeMs,
    afterMs,
  });
  const edge = `${current.scopeTrigger === "falling" ? "falling" : "rising"} edge`;
  const aside = (
    <Select
      label="Time after the event"
      value={afterMs}
      options={spans([50, 200, 1000] as const)}
      onChange={(periEventMs) => choose({ periEventMs })}
    />
  );
  return (
    <Tile
      title="Peri-event"
      aside={aside}
      stale={stale}
      hint={events.length === 0 && `No ${edge} on ${ttlInputName(current.scopeLine)} yet`}
    >
      <BarChart
        bars={{ startMs, binMs, heights: ratesHz, unit: "spikes/s" }}
        figure={formatCount(events.length, "event")}
      />
    </Tile>
  );
}
