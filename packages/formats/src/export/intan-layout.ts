import type { Layout } from "../header/header.ts";
import { bySignalType } from "../header/signals.ts";
import { copyRecording } from "../writing/copy-recording.ts";
import type { Job } from "./job.ts";

/** The same recording in one of Intan's layouts: whole blocks, in file order, and a new piece at each gap. */
export async function writeLayout(job: Job, folder: string, layout: Layout): Promise<void> {
  const samples = job.spans.reduce((sum, span) => sum + span.samples, 0);
  const copy = await copyRecording(job.recording, {
    folder,
    layout,
    start: job.spans[0]?.start,
    samples,
    channels: channelsFor(job, layout),
    onProgress: (written) => job.progress(Math.min(1, written / samples)),
  });
  if (copy.samples === samples) return;
  job.warn(
    `Intan's layouts hold whole blocks, so ${copy.samples} samples were written for ${samples}; raw, nwb and mat are exact.`,
  );
}

function channelsFor({ recording, channels, warn }: Job, layout: Layout) {
  const dropsTemperature = layout !== "traditional" && channels.temperature.length > 0;
  if (dropsTemperature) warn("Temperature was left out: only the traditional layout has a place for it.");
  const inFileOrder = bySignalType((type) =>
    recording.channels[type].filter((channel) => channels[type].includes(channel)),
  );
  return dropsTemperature ? { ...inFileOrder, temperature: [] } : inFileOrder;
}
