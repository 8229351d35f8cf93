import { writeFile } from "node:fs/promises";
import { basename } from "node:path";
import { errorOf } from "../alignment/alignment.ts";
import { FormatError } from "../format-error.ts";
import { nameOf } from "./background.ts";
import type { Job } from "./job.ts";
import { describeFilters } from "./processing.ts";
import { meter, Series } from "./series.ts";
import { type AppliedAlignment, rateFactor, secondsAt } from "./time-axis.ts";
import { writeChunks } from "./write-file.ts";

/** The amplifier channels as signed 16-bit samples for spike sorters, and `path.json` that says what they are. */
export async function writeRaw(job: Job, path: string): Promise<void> {
  const series = new Series(job, "amplifier");
  if (series.channels.length === 0) {
    if (job.options.channels) {
      throw new FormatError(
        "bad-value",
        "This format holds only amplifier channels; choose some, or export to nwb or mat.",
      );
    }
    job.warn(
      "The recording has no amplifier channels, so the file is empty; nwb and mat hold its other signals.",
    );
  } else if (job.options.channels && Object.values(job.channels).flat().length > series.channels.length) {
    job.warn("This format holds only amplifier channels; the other chosen signals were left out.");
  }
  await writeChunks(path, meter(job, series.values)(series.counts()));
  await writeFile(`${path}.json`, `${JSON.stringify(describe(job, series, basename(path)), null, 2)}\n`);
}

const ANCHOR_SECONDS = 10;

/** The anchors are to be interpolated: they follow gaps, and a clock that wanders from `sampleRate`. */
function describeAxis(job: Job, series: Series, alignment: AppliedAlignment) {
  const { reference, approximate, pulsesMatched, wander } = alignment;
  const anchors = series.runs.flatMap(({ firstRow, rows, elapsedSamples }) => {
    const step = wander ? Math.ceil(ANCHOR_SECONDS * series.rateHz) : rows;
    return Array.from({ length: Math.ceil((rows - 1) / step) + 1 }, (_, at) => {
      const row = Math.min(at * step, rows - 1);
      return { sample: firstRow + row, seconds: secondsAt(job, elapsedSamples + row * series.samplesPerRow) };
    });
  });
  const sampleRate = series.rateHz * rateFactor(job);
  return { reference, approximate, errorSeconds: errorOf(alignment), pulsesMatched, sampleRate, anchors };
}

/** Every `sample` here is a row of the exported file. */
function describe(job: Job, series: Series, file: string) {
  const { recording, processing, background } = job;
  const recordedRateHz = recording.header.sampleRateHz;
  const { start, origin, subject, alignment } = background;
  const sites = new Map(background.probe.map((site) => [site.channel, site]));
  return {
    version: 1,
    file,
    dtype: "int16",
    byteOrder: "little",
    order: "sample-major",
    sampleRate: series.rateHz,
    samples: series.rows,
    channelCount: series.channels.length,
    microvoltsPerCount: series.scale.gain,
    filters: describeFilters(recording.header, processing),
    channels: series.channels.map(({ name, customName, impedanceOhms }) => ({
      name,
      customName,
      impedanceOhms: impedanceOhms || null,
      xMicrometres: sites.get(name)?.xMicrometres ?? null,
      yMicrometres: sites.get(name)?.yMicrometres ?? null,
    })),
    stretches: series.runs.map(({ firstRow, rows, firstTimestamp, elapsedSamples }) => ({
      sample: firstRow,
      samples: rows,
      firstTimestamp,
      seconds: secondsAt(job, elapsedSamples),
    })),
    gaps: series.breaks.map(({ row, missingSamples }) => ({
      sample: row,
      missingSamples: missingSamples && missingSamples / series.samplesPerRow,
      missingSeconds: missingSamples && missingSamples / recordedRateHz,
    })),
    markers: background.markers.map(({ elapsedSamples, text }) => ({
      sample: series.rowAt(elapsedSamples),
      text,
    })),
    ...(alignment && { alignment: describeAxis(job, series, alignment) }),
    source: {
      name: nameOf(recording),
      sampleRate: recordedRateHz,
      startTime: start?.time ?? null,
      sessionId: origin?.session.id ?? null,
      subject: subject.id || null,
      emulated: origin?.session.emulated ?? null,
      warnings: recording.warnings.map((warning) => warning.message),
    },
  };
}
