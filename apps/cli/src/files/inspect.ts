import {
  chooseRecordings,
  notchState,
  type Recording,
  SIGNAL_TYPES,
  versionText,
} from "@rigdeck/formats/reading";
import { printJson, warn } from "../terminal/output.ts";
import { sessionFacts } from "./inspect-session.ts";
import { printSummary } from "./inspect-summary.ts";

interface InspectOptions {
  readonly recording?: number;
  readonly all?: boolean;
  readonly json?: boolean;
}

export async function inspect(path: string, options: InspectOptions): Promise<void> {
  const { recordings, notes } = await chooseRecordings(path, options);
  if (options.json) {
    const described = recordings.map(describe);
    printJson(options.all ? described : described[0]);
  } else {
    for (const [index, recording] of recordings.entries()) {
      if (index > 0) console.log();
      printSummary(recording, await sessionFacts(recording));
      for (const { message } of recording.warnings) warn(message);
    }
  }
  for (const note of notes) warn(note);
}

function describe(recording: Recording) {
  const { header, channels, samples, layout, firstTimestamp, path, startTime, stretches, gaps, pieces } =
    recording;
  const otherTypes = SIGNAL_TYPES.filter((type) => type !== "amplifier");
  return {
    layout,
    version: versionText(header),
    sampleRate: header.sampleRateHz,
    samples,
    firstTimestamp,
    amplifierChannels: channels.amplifier.map(({ name, customName, customOrder, impedanceOhms }) => ({
      name,
      customName,
      customOrder,
      impedanceOhms: impedanceOhms || null,
    })),
    warnings: recording.warnings.map(({ message }) => message),
    path,
    format: header.stimulation ? "rhs" : "rhd",
    seconds: samples / header.sampleRateHz,
    startTime,
    otherChannels: Object.fromEntries(
      otherTypes.map((type) => [type, channels[type].map(({ name, customName }) => ({ name, customName }))]),
    ),
    lowerHz: header.actual.lowerHz,
    upperHz: header.actual.upperHz,
    dspCutoffHz: header.dspEnabled ? header.actual.dspCutoffHz : null,
    notchHz: header.notchHz,
    notchApplied: notchState(header) === "applied",
    boardMode: header.boardMode,
    notes: header.notes,
    stretches,
    gaps,
    pieces,
  };
}
