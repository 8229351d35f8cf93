import { BIN_SAMPLES, settlingSeconds } from "@rigdeck/formats";
import {
  between,
  DisplayFilters,
  RigdeckError,
  type SampleRange,
  textUpTo,
  type WindowPart,
  wholeBetween,
} from "@rigdeck/protocol";
import { z } from "zod";
import { type PlacedRecording, piecesWithin } from "./places.ts";
import { bytesPerSample, evenlyPicked, type ReadableCopy } from "./readable-copies.ts";

/** Channels × bins. With the bins at the edges of each recording, an answer then fits into one NATS message. */
const MAX_CELLS = 120_000;
const MAX_CELLS_PER_CALL = 160_000;
const MAX_RECORDINGS = 1000;
const MAX_RECORDINGS_PER_CALL = 250;
/** Of the files: what is read rather than the overview anyway, what is read for more detail, and with `exact`. */
const TRIFLING_BYTES = 2e6;
const QUICK_BYTES = 24e6;
const EXACT_BYTES = 256e6;

export const WindowSpan = z.object({
  id: textUpTo(200),
  channels: z.array(textUpTo(100)).min(1).max(1024),
  fromSeconds: between(-1e9, 1e9, "s"),
  toSeconds: between(-1e9, 1e9, "s"),
  filters: DisplayFilters.prefault({}),
});

export const WindowRequest = WindowSpan.extend({
  bins: wholeBetween(1, MAX_CELLS).default(1000).describe("At most; one more may come at each end"),
  exact: z.boolean().default(false).describe("Read the samples even if that takes a few seconds"),
});
export type WindowRequest = z.infer<typeof WindowRequest>;

export interface SignalWindow {
  /** From an overview, bins may be wider than asked for, and of the filters only the band applies. */
  source: "samples" | "overview";
  /** Asking again with `exact` would give finer bins, or apply all filters. */
  canBeExact: boolean;
  /** Recordings that were left out because the window holds too many. */
  omitted: number;
  /** `startSeconds` is the session time of its `firstSample`. */
  parts: (WindowPart & { startSeconds: number })[];
}

function checkRequest(copy: ReadableCopy, { channels, bins, fromSeconds, toSeconds }: WindowRequest): void {
  const known = new Set(copy.channels.map(({ name }) => name));
  const unknown = channels.find((name) => !known.has(name));
  const refuse = (message: string) => new RigdeckError("bad-value", message);
  if (unknown !== undefined)
    throw refuse(
      `This session has no channel ${unknown}: choose from ${copy.channels[0]?.name} to ${copy.channels.at(-1)?.name}.`,
    );
  if (new Set(channels).size < channels.length) throw refuse("A channel is named twice: name each once.");
  if (toSeconds <= fromSeconds) throw refuse("The window ends before it starts: give a later toSeconds.");
  if (channels.length * bins > MAX_CELLS)
    throw new RigdeckError(
      "too-large",
      `Channels × bins must be at most ${MAX_CELLS}: ask for less at a time.`,
    );
}

/** The samples whose times lie from the start to before the end. A hair's error in a time must not move a sample. */
function rangeIn(
  recording: PlacedRecording,
  sampleRateHz: number,
  { fromSeconds, toSeconds }: WindowRequest,
): SampleRange {
  const sampleAt = (seconds: number) =>
    Math.max(
      0,
      Math.min(recording.samples, Math.ceil((seconds - recording.startSeconds) * sampleRateHz - 1e-3)),
    );
  return [sampleAt(fromSeconds), sampleAt(toSeconds)];
}

/** Reads a window of session time at a cost that depends on its bins, and not on its length or the session's. */
export async function readWindow(
  copy: ReadableCopy,
  request: WindowRequest,
  hasOverview = true,
): Promise<SignalWindow> {
  checkRequest(copy, request);
  const { channels, filters, bins, fromSeconds, toSeconds } = request;
  const { sampleRateHz } = copy;
  const samplesPerBin = Math.max(1, Math.ceil(((toSeconds - fromSeconds) * sampleRateHz) / bins - 1e-6));
  const touched = copy.recordings
    .map((recording) => ({ recording, range: rangeIn(recording, sampleRateHz, request) }))
    .filter(({ range }) => range[0] < range[1]);
  const shown = evenlyPicked(touched, MAX_RECORDINGS);

  const settling = Math.ceil(settlingSeconds(filters) * sampleRateHz);
  const reach = ({ recording, range }: (typeof shown)[number]): SampleRange => [
    Math.max(0, range[0] - samplesPerBin - settling),
    Math.min(recording.samples, range[1] + samplesPerBin),
  ];
  const bytes = shown.map(reach).reduce((sum, [from, to]) => sum + to - from, 0) * bytesPerSample(copy);
  const isFiltered = filters.notchHz !== 0 || filters.highPassHz !== null || filters.reference !== "none";
  // An overview with at least half of the bins that were asked for will do for a first answer.
  const needsSamples = !hasOverview || isFiltered || samplesPerBin < BIN_SAMPLES / 2;
  const fromSamples = bytes <= (request.exact ? EXACT_BYTES : needsSamples ? QUICK_BYTES : TRIFLING_BYTES);

  const parts = shown.map((part) => ({
    recording: part.recording.index,
    range: part.range,
    pieces: fromSamples ? piecesWithin(part.recording, reach(part)) : null,
  }));
  const cellsOf = ({ range }: (typeof parts)[number]) =>
    channels.length * ((range[1] - range[0]) / samplesPerBin + 2);
  const startOf = new Map(shown.map(({ recording }) => [recording.index, recording.startSeconds]));
  const found: SignalWindow["parts"] = [];
  for (const batch of inBatches(parts, cellsOf)) {
    for (const part of (await copy.ask("readWindow", { channels, filters, samplesPerBin, parts: batch }))
      .parts) {
      found.push({
        ...part,
        startSeconds: (startOf.get(part.recording) ?? 0) + part.firstSample / sampleRateHz,
      });
    }
  }
  return {
    source: fromSamples ? "samples" : "overview",
    canBeExact: !fromSamples && (isFiltered || samplesPerBin < BIN_SAMPLES) && bytes <= EXACT_BYTES,
    omitted: touched.length - shown.length,
    parts: found,
  };
}

function* inBatches<Part>(parts: readonly Part[], cellsOf: (part: Part) => number): Generator<Part[]> {
  let batch: Part[] = [];
  let cells = 0;
  for (const part of parts) {
    if (
      batch.length === MAX_RECORDINGS_PER_CALL ||
      (batch.length > 0 && cells + cellsOf(part) > MAX_CELLS_PER_CALL)
    ) {
      yield batch;
      [batch, cells] = [[], 0];
    }
    batch.push(part);
    cells += cellsOf(part);
  }
  if (batch.length > 0) yield batch;
}

export function valuesOf({ values }: WindowPart): Int16Array {
  return new Int16Array(new Uint8Array(Buffer.from(values, "base64")).buffer);
}

/** Every sample of a window as a plain number in its channel's unit, for scripts. A missing one is null. */
export async function readSamples(copy: ReadableCopy, span: z.infer<typeof WindowSpan>) {
  const bins = Math.max(1, Math.ceil((span.toSeconds - span.fromSeconds) * copy.sampleRateHz - 1e-6));
  if (span.channels.length * bins > MAX_CELLS) {
    throw new RigdeckError(
      "too-large",
      `Channels × samples must be at most ${MAX_CELLS}: ask for less at a time, or export the session.`,
    );
  }
  const { parts, source } = await readWindow(copy, { ...span, bins, exact: true });
  if (source !== "samples")
    throw new RigdeckError("too-large", "This window spans too much of the files: ask for a shorter one.");
  const scales = span.channels.map((name) => copy.channels.find((channel) => channel.name === name)!);
  return {
    sampleRateHz: copy.sampleRateHz,
    units: scales.map(({ unit }) => unit),
    parts: parts.map((part) => {
      const { recording, firstSample, startSeconds, bins: samples } = part;
      const pairs = valuesOf(part);
      const values = scales.map(({ offset, gain }, channel) =>
        Array.from({ length: samples }, (_, sample) => {
          const at = 2 * (channel * samples + sample);
          return pairs[at]! > pairs[at + 1]! ? null : Math.round(1e9 * (pairs[at]! + offset) * gain) / 1e9;
        }),
      );
      return { recording, firstSample, startSeconds, values };
    }),
  };
}
