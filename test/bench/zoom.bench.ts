// Windows at every zoom level through the console's API: of a night, of ten minutes, and of many channels.
// It needs about 2.5 GB in the temporary folder. Bytes are counted on Linux only.
import { existsSync, mkdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { ChannelMonitor, interleaved } from "@rigdeck/dsp";
import {
  buildHeader,
  enabledChannels,
  OverviewBuilder,
  OverviewFile,
  RecordingWriter,
  shownChannels,
} from "@rigdeck/formats";
import { formatBytes, formatDuration } from "@rigdeck/protocol";
import { startLab } from "../support/lab.ts";
import { medianCpuSeconds, printFigure, printHeading } from "./measure.ts";

const { values: flags } = parseArgs({ options: { hours: { type: "string", default: "8" } } });
const TARGET_MS = 200;
const BINS = 1200;
const WINDOWS_PER_LEVEL = 9;

const RECORDINGS = [
  { name: "night", seconds: 3600 * Number(flags.hours), channels: 4, sampleRateHz: 5000 },
  { name: "short", seconds: 600, channels: 4, sampleRateHz: 5000 },
  { name: "wide", seconds: 36, channels: 256, sampleRateHz: 30_000 },
];

/** Of amplifiers alone. */
function headerOf({ channels, sampleRateHz }: (typeof RECORDINGS)[number]) {
  const frequencies = { dspCutoffHz: 1, lowerHz: 1, upperHz: 7500, impedanceTestHz: 1000 };
  const chips = (["A", "B", "C", "D"] as const)
    .slice(0, Math.ceil(channels / 64))
    .map((port) => ({ port, amplifiers: 64 as const }));
  const settings = { sampleRateHz, dspEnabled: true, actual: frequencies, desired: frequencies, chips };
  const { amplifier, aux, supply } = enabledChannels(buildHeader(settings));
  const unwanted = [...amplifier.slice(channels), ...aux, ...supply].map(({ name }) => [
    name,
    { enabled: false },
  ]);
  return buildHeader({ ...settings, channels: Object.fromEntries(unwanted) });
}

const noise = (samples: number, channels: number) =>
  interleaved(
    Uint16Array.from({ length: samples * channels }, () => 32_700 + 136 * Math.random()),
    channels,
  );

/** CPU seconds for each second of signal, in the steps that a rig's analysis thread takes. */
async function monitoringCost(recording: (typeof RECORDINGS)[number], overviewPath?: string) {
  const { channels: channelCount, sampleRateHz } = recording;
  const channels = shownChannels(enabledChannels(headerOf(recording)));
  const monitor = new ChannelMonitor({ sampleRateHz, channelCount, notchHz: 50 });
  const builder = new OverviewBuilder(channels);
  const file = overviewPath ? await OverviewFile.create(overviewPath, { sampleRateHz, channels }) : undefined;
  const [seconds, samples] = [4, sampleRateHz / 10];
  const blocks = { firstTimestamp: 0, samples, amplifier: noise(samples, channelCount) };
  let sample = 0;
  const cost = await medianCpuSeconds(async () => {
    for (let step = 0; step < 10 * seconds; step++, sample += samples) {
      monitor.push(blocks.amplifier, samples, file && builder.add(blocks, sample));
    }
    await file?.store(builder.take());
  }, 15);
  await file?.close();
  return (cost / seconds).toFixed(4);
}

/** Noise, in files of a minute each. */
function write(folder: string, recording: (typeof RECORDINGS)[number]) {
  const { name, seconds, channels, sampleRateHz } = recording;
  const header = headerOf(recording);
  mkdirSync(folder, { recursive: true });
  const writer = new RecordingWriter({
    folder,
    baseName: name,
    header,
    layout: "traditional",
    startedAt: "2024-03-09T20:00:00",
    minutesPerFile: 1,
  });
  const samples = 60_000;
  const amplifier = noise(samples, channels);
  for (let first = 0; first < seconds * sampleRateHz; first += samples) {
    writer.write({ firstTimestamp: first, samples, amplifier });
  }
  writer.close();
  return writer.bytesWritten;
}

printHeading(`Windows of ${BINS} bins and up to 32 channels, through the API`);
const lab = await startLab();
const counters = `/proc/${lab.console.pid}/io`;
const bytesRead = () =>
  existsSync(counters) ? Number(/rchar: (\d+)/.exec(readFileSync(counters, "utf8"))![1]) : 0;
const timed = async (work: () => Promise<unknown>) => {
  const start = performance.now();
  await work();
  return performance.now() - start;
};

try {
  const wide = RECORDINGS.at(-1)!;
  const costs = [await monitoringCost(wide), await monitoringCost(wide, join(lab.folder, "live.rdo"))];
  printFigure("CPU s per s of a rig's monitor: alone, with the overview", `${costs.join(", ")}\n`);

  let slowestMs = 0;
  for (const recording of RECORDINGS) {
    const { name, seconds, sampleRateHz } = recording;
    const folder = join(lab.folder, "old", name);
    const bytes = write(folder, recording);
    await lab.cli("index", folder);
    const [{ id }] = (await lab.api.sessions.list.query({ query: name })).sessions;
    console.log(
      `${formatDuration(seconds)} of ${recording.channels} channels at ${sampleRateHz} S/s, ${formatBytes(bytes)}`,
    );

    const openingMs = await timed(() => lab.api.signals.timeline.query({ id }));
    printFigure("placing its files, once after the console's start", `${openingMs.toFixed(0)} ms`);
    const buildingMs = await timed(async () => {
      for (;;) {
        const survey = await lab.api.signals.survey.query({ id });
        if (survey.state === "ready") return;
        if (survey.state === "failed") throw new Error(survey.message);
      }
    });
    const share = statSync(join(lab.dataFolder, "overviews", id, "overview-1.rdo")).size / bytes;
    printFigure(
      "making its overview, once",
      `${formatBytes((1000 * bytes) / buildingMs)}/s, ${(100 * share).toFixed(2)}% of its size`,
    );

    const channels = (await lab.api.signals.timeline.query({ id })).channels
      .slice(0, 32)
      .map((channel) => channel.name);
    // Each level is twice the last, so that the widest window that is still read from the samples is nearly met.
    for (let width = 32 / sampleRateHz; width < 2 * seconds; width *= 2) {
      const shown = Math.min(width, seconds);
      const sources = new Set<string>();
      const before = bytesRead();
      const times = [];
      for (let at = 0; at < WINDOWS_PER_LEVEL; at++) {
        const fromSeconds = ((seconds - shown) * at) / (WINDOWS_PER_LEVEL - 1);
        const request = { id, channels, fromSeconds, toSeconds: fromSeconds + shown, bins: BINS };
        times.push(
          await timed(async () => sources.add((await lab.api.signals.window.query(request)).source)),
        );
      }
      times.sort((a, b) => a - b);
      slowestMs = Math.max(slowestMs, times.at(-1)!);
      const read = formatBytes((bytesRead() - before) / WINDOWS_PER_LEVEL);
      const figure = `median ${times[WINDOWS_PER_LEVEL >> 1]!.toFixed(0)} ms, slowest ${times.at(-1)!.toFixed(0)} ms, ${read} read`;
      printFigure(`${formatDuration(shown)} from the ${[...sources].join(" and ")}`, figure);
    }
  }
  console.log();
  printFigure(`slowest window of all (goal: ${TARGET_MS} ms)`, `${slowestMs.toFixed(0)} ms`);
} finally {
  await lab.close();
}
