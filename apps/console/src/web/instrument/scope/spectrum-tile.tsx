import { formatHertz } from "@rigdeck/protocol";
import { useState } from "react";
import { useView } from "../../live/use-view.ts";
import { Select } from "../../ui/select.tsx";
import { clipTo, drawAxes } from "../canvas/axes.ts";
import { Chart, type Surface } from "../canvas/chart.tsx";
import { heat } from "../canvas/heat.ts";
import type { Box } from "../traces/layout.ts";
import type { PartProps } from "../use-instrument.ts";
import { decimationFor, SPECTROGRAM_LINES, SPECTROGRAM_SECONDS, Spectrogram } from "./spectrogram.ts";
import { Tile } from "./tile.tsx";

const REDRAW_MS = 250;
const RANGES = [
  { value: 200, label: "200 Hz" },
  { value: 1000, label: "1 kHz" },
  { value: null, label: "All" },
] as const;
const HEAT_STEPS = Array.from({ length: 64 }, (_, step) => [...heat(step / 63), 255]);

const decibels = (density: number) => 10 * Math.log10(Math.max(density, 1e-6));

/** The spectrogram hangs under the spectrum on the same frequencies, with the newest line on top. */
function drawSpectrum(surface: Surface, spectrogram: Spectrogram | null, topHz: number): void {
  const { context, palette } = surface;
  const levels = spectrogram?.spectrum(topHz).map(decibels) ?? new Float64Array();
  const top = levels.length ? 20 * Math.ceil(Math.max(...levels) / 20) : 40;
  const range = { from: top - 60, to: top };
  const lower = Math.round(surface.height * 0.34);
  const kilo = topHz > 2000;
  const across = {
    from: 0,
    to: topHz,
    unit: kilo ? "kHz" : "Hz",
    format: (hertz: number) => String(kilo ? hertz / 1000 : hertz),
  };
  const { box, x, y } = drawAxes(
    surface,
    across,
    { ...range, step: 20, unit: "dB re 1 µV²/Hz", format: String },
    lower + 6,
  );
  if (!spectrogram || levels.length === 0) return;

  drawLines(surface, spectrogram, levels.length, range, {
    ...box,
    top: box.top + box.height + 6,
    height: lower,
  });
  clipTo(surface, box);
  context.strokeStyle = palette["trace-1"];
  context.lineJoin = "round";
  context.beginPath();
  for (const [bin, level] of levels.entries()) context.lineTo(x(bin * spectrogram.binHz), y(level));
  context.stroke();
}

function drawLines(
  { context, palette }: Surface,
  { lines }: Spectrogram,
  bins: number,
  range: { from: number; to: number },
  box: Box,
): void {
  const image = new ImageData(bins, SPECTROGRAM_LINES);
  for (const [age, line] of lines.entries()) {
    for (let bin = 0; bin < bins; bin++) {
      const step = Math.round((63 * (decibels(line[bin]!) - range.from)) / (range.to - range.from));
      image.data.set(HEAT_STEPS[Math.max(0, Math.min(63, step))]!, 4 * (age * bins + bin));
    }
  }
  const sheet = new OffscreenCanvas(bins, SPECTROGRAM_LINES);
  sheet.getContext("2d")?.putImageData(image, 0, 0);
  context.fillStyle = palette.grid;
  context.fillRect(box.left, box.top, box.width, box.height);
  context.drawImage(sheet, 0.5, 0, bins - 1, SPECTROGRAM_LINES, box.left, box.top, box.width, box.height);
  context.fillStyle = palette.muted;
  context.textAlign = "right";
  context.fillText(`−${SPECTROGRAM_SECONDS} s`, box.left - 6, box.top + box.height - 5);
}

/** Of the current channel's wide band, after the other filters so that their effect can be seen. */
export function SpectrumTile({ instrument: { rig, current, filters, choices, choose, paused } }: PartProps) {
  const [spectrogram, setSpectrogram] = useState<Spectrogram | null>(null);
  const { rateHz } = rig.detail.settings.sampling;
  const topHz = Math.min(rateHz / 2, choices.spectrumHz ?? rateHz);
  const state = useView(
    rig.name,
    paused
      ? null
      : {
          kind: "samples",
          channels: [current.name],
          decimation: decimationFor(topHz, rateHz),
          filters: { ...filters, band: "wideband" },
        },
    (frame) => {
      const target = spectrogram?.fits(frame) ? spectrogram : new Spectrogram(frame);
      target.append(frame);
      if (target !== spectrogram) setSpectrogram(target);
    },
  );
  const density = spectrogram?.spectrum(topHz) ?? new Float64Array();
  const peak =
    spectrogram &&
    density.length > 0 &&
    `peak at ${formatHertz(Math.round(density.indexOf(Math.max(...density)) * spectrogram.binHz))}`;
  const aside = (
    <Select
      label="Highest frequency"
      value={choices.spectrumHz}
      options={RANGES}
      onChange={(spectrumHz) => choose({ spectrumHz })}
    />
  );
  return (
    <Tile title="Spectrum" aside={aside} stale={state.kind === "stale"}>
      <Chart
        label={`Spectrum and spectrogram of ${current.label}`}
        everyMs={paused ? undefined : REDRAW_MS}
        draw={(surface) => drawSpectrum(surface, spectrogram, topHz)}
      />
      <span className="absolute top-0.5 right-3 text-2xs text-muted tabular-nums">{peak}</span>
    </Tile>
  );
}
