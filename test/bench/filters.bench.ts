import { ChannelMonitor, type Columns, EnvelopeFilter, type EnvelopeOptions } from "@rigdeck/dsp";
import { brainLike, fromRow, table } from "../../packages/dsp/src/filters/testing/signals.ts";
import { medianCpuSeconds, printAgainst, printFigure, printHeading } from "./measure.ts";
import { measureSciPy } from "./peers.ts";
import { CHANNELS, RATE_HZ as sampleRateHz, WORKLOAD } from "./workload.ts";

const ROWS_PER_READ = 600;
const all = Array.from({ length: CHANNELS }, (_, channel) => channel);
const frames = table("frames", all.length, sampleRateHz, brainLike(1));
const flatFrames = table("frames", all.length, sampleRateHz, () => 0);

async function measure(label: string, source: Columns, push: (read: Columns, firstSample: number) => void) {
  let sample = 0;
  const seconds = await medianCpuSeconds(() => {
    for (let row = 0; row < sampleRateHz; row += ROWS_PER_READ, sample += ROWS_PER_READ) {
      push(fromRow(source, row), sample);
    }
  }, 15);
  printFigure(label, seconds.toFixed(4));
  return seconds;
}

function measureView(label: string, options: Partial<EnvelopeOptions>) {
  const filter = new EnvelopeFilter({ sampleRateHz, channels: all, samplesPerBin: 60, ...options });
  return measure(label, frames, (read, firstSample) => filter.push(read, ROWS_PER_READ, firstSample));
}

printHeading(
  `Filters: ${WORKLOAD}`,
  "CPU seconds per second of signal; medians. Rigdeck starts from raw frames, and SciPy from floats in channel order.",
);

const monitor = new ChannelMonitor({ sampleRateHz, channelCount: all.length, notchHz: 50 });
monitor.setThresholds(all.map(() => -70));
const monitorRead = (read: Columns) => monitor.push(read, ROWS_PER_READ);
const ours = await measure(
  "monitor: three filters, min/max, RMS, saturation, crossings",
  frames,
  monitorRead,
);
await measure("monitor, after every channel has gone flat", flatFrames, monitorRead);

const filtered = { notchHz: 50, band: "spike" } as const;
await measureView("view of 32 channels, notch and spike band", { ...filtered, channels: all.slice(0, 32) });
await measureView("view of 256 channels, unfiltered", {});
await measureView("view of 256 channels, notch and spike band", filtered);
await measureView("the same with a common average", {
  ...filtered,
  reference: { kind: "average", channels: all },
});
await measureView("the same with a common median", {
  ...filtered,
  reference: { kind: "median", channels: all },
});

const scipy = measureSciPy();
printAgainst("filters: the monitor's speed beside SciPy's", scipy && scipy / ours, {
  atLeast: 6,
  unit: "times",
});
