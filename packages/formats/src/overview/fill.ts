import { TuningMonitor } from "@rigdeck/dsp";
import type { SampleRange } from "@rigdeck/protocol";
import { OverviewBuilder } from "./builder.ts";
import { PERIOD_SAMPLES } from "./layout.ts";
import type { OverviewFile } from "./overview-file.ts";
import type { PlacedPieces } from "./placed-pieces.ts";

/** Filling reads this far around its range: out to whole rows of quality, and one more to settle the filters on. */
export const FILL_MARGIN_SAMPLES = 2 * PERIOD_SAMPLES;

/** Makes the rows of a range from the samples in the files. All of them are held in memory at once. */
export async function fillOverview(overview: OverviewFile, pieces: PlacedPieces, range: SampleRange) {
  const from = Math.floor(range[0] / PERIOD_SAMPLES) * PERIOD_SAMPLES;
  const to = Math.ceil(range[1] / PERIOD_SAMPLES) * PERIOD_SAMPLES;
  const builder = new OverviewBuilder(pieces.channels);
  const monitor = new TuningMonitor(pieces.sampleRateHz, overview.layout.amplifiers);
  let nextSample = 0;
  let samplesInPeriod = 0;

  async function measure(part: SampleRange, into?: OverviewBuilder) {
    for await (const blocks of pieces.read(part)) {
      if (samplesInPeriod >= pieces.sampleRateHz) endPeriod();
      if (blocks.start !== nextSample) monitor.reset();
      const tap = into?.add(blocks, blocks.start);
      if (blocks.amplifier) monitor.push(blocks.amplifier, blocks.samples, tap);
      nextSample = blocks.start + blocks.samples;
      samplesInPeriod += blocks.samples;
    }
  }
  function endPeriod() {
    monitor.take();
    samplesInPeriod = 0;
  }

  await measure([Math.max(0, from - PERIOD_SAMPLES), from]);
  const first = pieces.firstSampleFrom(from);
  if (samplesInPeriod === 0) await measure([first, first + PERIOD_SAMPLES]);
  endPeriod();
  await measure([from, to], builder);
  await overview.store(builder.take());
  await overview.cover([[from, range[1]]]);
}
