import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import type { Channel } from "../header/header.ts";
import { nameOf } from "./background.ts";
import type { Job } from "./job.ts";
import { writeRaw } from "./raw.ts";
import { Series } from "./series.ts";

// NeuroScope's scale is range / 2^16 / amplification, both whole numbers. These give 0.195 µV within 3 in a million.
const VOLTAGE_RANGE = 32;
const AMPLIFICATION = 2504;
const USUAL_LFP_RATE_HZ = 1250;

/** A `.dat` with NeuroScope's parameter file, and its event files for gaps and markers. */
export async function writeNeuroscope(job: Job, folder: string): Promise<void> {
  // NeuroScope takes a name's first dot for the start of its extensions.
  const base = join(folder, nameOf(job.recording).replaceAll(".", "-"));
  await writeRaw(job, `${base}.dat`);
  const series = new Series(job, "amplifier");
  await writeFile(`${base}.xml`, parameters(job, series));
  const gaps = series.breaks.map(({ row, missingSamples }) => ({
    row,
    text: missingSamples ? `gap of ${missingSamples} recorded samples` : "time restarts",
  }));
  const markers = job.background.markers.map(({ elapsedSamples, text }) => ({
    row: series.rowAt(elapsedSamples),
    text,
  }));
  for (const [id, events] of Object.entries({ gap: gaps, mrk: markers })) {
    const lines = events.map(
      ({ row, text }) => `${(1000 * row) / series.rateHz}\t${text.replace(/\p{Cc}/gu, " ")}\n`,
    );
    if (lines.length > 0) await writeFile(`${base}.${id}.evt`, lines.join(""));
  }
}

function parameters(job: Job, series: Series): string {
  const groups = channelGroups(job, series.channels).flatMap((group) => [
    "      <group>",
    ...group.map((column) => `        <channel skip="0">${column}</channel>`),
    "      </group>",
  ]);
  return `<?xml version="1.0" encoding="UTF-8"?>
<parameters version="1.0" creator="Rigdeck">
  <acquisitionSystem>
    <nBits>16</nBits>
    <nChannels>${series.channels.length}</nChannels>
    <samplingRate>${series.rateHz}</samplingRate>
    <voltageRange>${VOLTAGE_RANGE}</voltageRange>
    <amplification>${AMPLIFICATION}</amplification>
    <offset>0</offset>
  </acquisitionSystem>
  <fieldPotentials>
    <lfpSamplingRate>${job.options.lfpHz ? series.rateHz : USUAL_LFP_RATE_HZ}</lfpSamplingRate>
  </fieldPotentials>
  <anatomicalDescription>
    <channelGroups>
${groups.join("\n")}
    </channelGroups>
  </anatomicalDescription>
</parameters>
`;
}

/** The file's columns by port; within one, from the top of the probe down to its tip. */
function channelGroups({ recording, background }: Job, channels: readonly Channel[]): number[][] {
  const heights = new Map(background.probe.map((site) => [site.channel, site.yMicrometres]));
  const heightOf = (column: number) => heights.get(channels[column]!.name) ?? -Number.MAX_VALUE;
  return recording.header.groups
    .map((group) => new Set(group.channels.map((channel) => channel.name)))
    .map((names) => [...channels.keys()].filter((column) => names.has(channels[column]!.name)))
    .filter((columns) => columns.length > 0)
    .map((columns) => columns.sort((a, b) => heightOf(b) - heightOf(a)));
}
