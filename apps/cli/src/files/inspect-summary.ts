import {
  type Channel,
  type Header,
  notchState,
  type Recording,
  SIGNAL_TYPES,
  type SignalType,
  samplesPerRow,
  versionText,
} from "@rigdeck/formats/reading";
import {
  formatBytes,
  formatCount,
  formatDuration,
  formatHertz,
  formatOhms,
  formatRate,
} from "@rigdeck/protocol/format";
import { printable, printTable } from "../terminal/output.ts";

/** Longer lists end in a count. */
const MAX_NAMES = 8;

const SIGNAL_LABELS: Record<SignalType, string> = {
  amplifier: "Amplifiers",
  aux: "Aux inputs",
  supply: "Supply",
  temperature: "Temperature",
  adc: "Analog in",
  digitalIn: "Digital in",
  digitalOut: "Digital out",
};

const LAYOUT_LABELS: Record<Recording["layout"], string> = {
  traditional: "traditional layout",
  "per-signal": "one file per signal type",
  "per-channel": "one file per channel",
  "header-only": "header only",
};

/** Prints what a person wants to know of a recording. Lines with nothing to say are left out. */
export function printSummary(recording: Recording, sessionFacts: readonly string[][]): void {
  const { header, channels } = recording;
  const facts = [
    ["Format", formatOf(recording)],
    ["Started", startOf(recording)],
    ["Length", lengthOf(recording)],
    ["Continuity", continuityOf(recording)],
    ["Bandwidth", bandwidthOf(header)],
    ["Notch", notchOf(header)],
    ["Reference", header.referenceChannel === "n/a" ? "" : header.referenceChannel],
    ["Impedance", impedanceOf(header, channels.amplifier)],
    ["Renamed", renamedOf(recording)],
    ...header.notes.map((note) => ["Note", note.trim()]),
    ...sessionFacts,
  ];
  const signals = SIGNAL_TYPES.filter((type) => channels[type].length > 0).map((type) => [
    SIGNAL_LABELS[type].padEnd(SIGNAL_LABELS.temperature.length),
    String(channels[type].length).padStart(3),
    formatRate(header.sampleRateHz / samplesPerRow(header, type)),
    namesOf(channels[type]),
  ]);
  console.log(printable(recording.path));
  printTable(
    facts
      .filter(([, text]) => text)
      .map(([label, text]) => [label!.padEnd(SIGNAL_LABELS.temperature.length), text!]),
    "  ",
  );
  console.log();
  printTable(signals, "  ");
}

function formatOf({ header, layout, pieces }: Recording): string {
  const files = pieces.flatMap((piece) => piece.files);
  const bytes = files.reduce((sum, file) => sum + file.bytes, 0);
  const family = header.stimulation ? "RHS (stimulation)" : "RHD";
  return `Intan ${family} ${versionText(header)}, ${LAYOUT_LABELS[layout]}; ${formatBytes(bytes)} in ${formatCount(files.length, "file")}`;
}

function startOf({ startTime }: Recording): string {
  if (!startTime) return "unknown: Intan files hold no date, and the name has none";
  return `${startTime.local.replace("T", " ")} (local time, zone unknown; from the ${startTime.source.replace("-", " ")})`;
}

function lengthOf({ samples, header }: Recording): string {
  return samples === 0
    ? "no samples"
    : `${formatDuration(samples / header.sampleRateHz)}, ${formatCount(samples, "sample")}`;
}

function continuityOf({ firstTimestamp, stretches, gaps, header, warnings }: Recording): string {
  if (firstTimestamp === null) return "";
  if (warnings.some(({ code }) => code === "timing-assumed")) return "assumed";
  const missingSeconds = gaps.reduce((sum, gap) => sum + gap.missingSamples, 0) / header.sampleRateHz;
  const restarts = stretches.length - 1 - gaps.length;
  const parts = [
    gaps.length > 0
      ? `${formatCount(gaps.length, "gap")}, ${formatDuration(missingSeconds)} missing`
      : "no gaps",
    restarts > 0 && formatCount(restarts, "restart"),
    firstTimestamp !== 0 &&
      `starts ${formatDuration(Math.abs(firstTimestamp) / header.sampleRateHz)} ${firstTimestamp < 0 ? "before" : "after"} time 0`,
  ];
  return parts.filter(Boolean).join("; ");
}

function bandwidthOf({ actual, dspEnabled }: Header): string {
  const offsetRemoval = dspEnabled ? `at ${formatHertz(actual.dspCutoffHz)}` : "off";
  return `${formatHertz(actual.lowerHz)} to ${formatHertz(actual.upperHz)}; offset removal ${offsetRemoval}`;
}

function notchOf(header: Header): string {
  const state = notchState(header);
  if (state === "none") return "";
  return `${header.notchHz} Hz, ${state === "applied" ? "already applied to the samples" : "on the display only: the samples are unfiltered"}`;
}

function impedanceOf(header: Header, channels: readonly Channel[]): string {
  const ohms = channels
    .map((channel) => channel.impedanceOhms)
    .filter((value) => value > 0)
    .sort((a, b) => a - b);
  if (ohms.length === 0) return "";
  const median = (ohms[Math.floor((ohms.length - 1) / 2)]! + ohms[Math.floor(ohms.length / 2)]!) / 2;
  const range = `${formatOhms(ohms[0]!)} to ${formatOhms(ohms.at(-1)!)}`;
  return `median ${formatOhms(median)} (${range}) at ${formatHertz(header.actual.impedanceTestHz)}`;
}

function renamedOf({ channels }: Recording): string {
  const renamed = Object.values(channels)
    .flat()
    .filter(({ name, customName }) => name !== customName);
  return shortList(renamed.map(({ name, customName }) => `${name} “${customName}”`));
}

/** As `A-000 to A-015, A-020`. */
function namesOf(channels: readonly Channel[]): string {
  const runs: Channel[][] = [];
  for (const channel of channels) {
    const run = runs.at(-1);
    if (run && run.at(-1)!.nativeOrder + 1 === channel.nativeOrder && run[0]!.name[0] === channel.name[0])
      run.push(channel);
    else runs.push([channel]);
  }
  return shortList(
    runs.flatMap((run) =>
      run.length > 2 ? `${run[0]!.name} to ${run.at(-1)!.name}` : run.map(({ name }) => name),
    ),
  );
}

function shortList(items: readonly string[]): string {
  const more = items.length - MAX_NAMES;
  return items.slice(0, MAX_NAMES).join(", ") + (more > 0 ? ` and ${more} more` : "");
}
