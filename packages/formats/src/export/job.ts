import type { ChannelsByType } from "../header/signals.ts";
import type { Recording } from "../reading/recording.ts";
import { type Background, readBackground } from "./background.ts";
import { chooseChannels } from "./choose-channels.ts";
import { type ExportOptions, isLayout } from "./options.ts";
import { type Processing, planProcessing } from "./processing.ts";
import { type Span, spansIn } from "./spans.ts";

/** The export of one recording, with every choice settled. Each format's writer takes one. */
export interface Job {
  readonly recording: Recording;
  readonly options: ExportOptions;
  readonly channels: ChannelsByType;
  readonly spans: readonly Span[];
  readonly processing: Processing;
  /** Its markers are those within the range. */
  readonly background: Background;
  warn(message: string): void;
  /** Reports the share of this job that is done, and throws if the export has been cancelled. */
  progress(fraction: number): void;
}

export async function planJob(
  recording: Recording,
  options: ExportOptions,
  listener: Pick<Job, "warn" | "progress">,
): Promise<Job> {
  const { warn } = listener;
  const channels = chooseChannels(recording.channels, options.channels);
  const spans = spansIn(recording, options);
  const processing = planProcessing(recording.header, options, warn);
  const background = await readBackground(recording, options, warn);
  for (const { message } of recording.warnings) warn(message);
  if (recording.header.stimulation && !isLayout(options.format)) {
    warn("Stimulation, DC amplifier and DAC values of an .rhs recording are not exported.");
  }
  const [from, to] = [
    spans[0]?.elapsedSamples ?? 0,
    (spans.at(-1)?.elapsedSamples ?? 0) + (spans.at(-1)?.samples ?? 0),
  ];
  const markers = background.markers.filter(
    ({ elapsedSamples }) => elapsedSamples >= from && elapsedSamples <= to,
  );
  return {
    recording,
    options,
    channels,
    spans,
    processing,
    background: { ...background, markers },
    ...listener,
  };
}
