// How the console reads recorded signals, the same on a rig as on its own disks. A sample is counted here from its
// recording's first, missing ones included, so that it stands for a time.
import { z } from "zod";
import { PathInFolder } from "../catalog/findings.ts";
import { Id } from "../fields.ts";
import { ChannelFlag } from "../rig/status.ts";
import { DisplayFilters } from "./views.ts";

const Count = z.int().nonnegative();

export const SHOWN_TYPES = ["amplifier", "aux", "adc", "digitalIn", "digitalOut"] as const;

/** A window's value `v` means `(v + offset) * gain` of `unit`. */
export const RecordedChannel = z.object({
  name: z.string(),
  customName: z.string(),
  type: z.enum(SHOWN_TYPES),
  offset: z.number(),
  gain: z.number(),
  unit: z.string(),
  impedanceOhms: z.number().describe("As in the header; 0 if never measured"),
  impedanceDegrees: z.number(),
});
export type RecordedChannel = z.infer<typeof RecordedChannel>;

/** From the first sample to before the second. */
export const SampleRange = z.tuple([Count, Count]);
export type SampleRange = z.infer<typeof SampleRange>;

/** An `.rhd` file, or the `info.rhd` of a folder of `.dat` files. */
export const PlacedPiece = z.object({ path: PathInFolder, range: SampleRange });
export type PlacedPiece = z.infer<typeof PlacedPiece>;

export const SignalCopy = z.object({
  sessionId: Id,
  folder: z.string(),
  ownOverviews: z.enum(["none", "read", "write"]).describe("What may be done with those in the folder"),
});
export type SignalCopy = z.infer<typeof SignalCopy>;

/** Bins of one recording. A bin without samples has its minimum above its maximum. */
export const WindowPart = z.object({
  recording: Count,
  firstSample: Count,
  samplesPerBin: Count,
  bins: Count,
  values: z
    .string()
    .describe("Base64 of little-endian int16: channel after channel, each bin's minimum and maximum"),
});
export type WindowPart = z.infer<typeof WindowPart>;

export const MEASURES = ["noiseMicrovolts", "humMicrovolts", "saturatedPercent", "spikesPerSecond"] as const;
export type Measure = (typeof MEASURES)[number];

export const ChannelQuality = z.object({
  name: z.string(),
  typical: z.record(z.enum(MEASURES), z.number()).describe("The median over time; of saturation, the mean"),
  flags: z.array(
    z.object({ flag: ChannelFlag, share: z.number().describe("Of the time"), reason: z.string() }),
  ),
});
export type ChannelQuality = z.infer<typeof ChannelQuality>;

export const Judgement = z.object({
  channels: z.array(ChannelQuality),
  sliceSeconds: z.number(),
  overTime: z
    .record(z.enum([...MEASURES, "flags"]), z.array(z.array(z.number().nullable())))
    .describe(
      "By channel and slice; null where nothing was recorded. Bit n of `flags` is the nth ChannelFlag",
    ),
});
export type Judgement = z.infer<typeof Judgement>;

const Coverage = z.object({ covered: z.array(z.array(SampleRange)).describe("For each recording") });

export const signalCommands = {
  /** Opens the pieces of one recording. */
  outlineRecording: {
    input: z.object({ copy: SignalCopy, paths: z.array(PathInFolder).min(1) }),
    output: z.object({
      channels: z.array(RecordedChannel),
      impedanceTestHz: z.number(),
      firstTimestamp: z.int(),
      pieces: z.array(SampleRange),
      gaps: z.array(SampleRange).describe("The first thousand"),
    }),
  },
  overviewCoverage: { input: z.object({ copy: SignalCopy, recordings: z.array(Count) }), output: Coverage },
  /** `pieces` must hold all samples that lie within `FILL_MARGIN_SAMPLES` of the range. */
  fillOverview: {
    input: z.object({
      copy: SignalCopy,
      recording: Count,
      range: SampleRange,
      pieces: z.array(PlacedPiece).min(1),
    }),
    output: Coverage,
  },
  /** A part with `pieces` is read from them, and any other from its overview, where only the band applies. */
  readWindow: {
    input: z.object({
      copy: SignalCopy,
      channels: z.array(z.string()),
      filters: DisplayFilters,
      samplesPerBin: z.int().positive(),
      parts: z.array(
        z.object({ recording: Count, range: SampleRange, pieces: z.array(PlacedPiece).nullable() }),
      ),
    }),
    output: z.object({ parts: z.array(WindowPart) }),
  },
  judgeSignals: {
    input: z.object({
      copy: SignalCopy,
      parts: z.array(z.object({ recording: Count, startSeconds: z.number(), samples: Count })).min(1),
    }),
    output: Judgement,
  },
};

export type SignalCommand = keyof typeof signalCommands;
export type SignalInput<Name extends SignalCommand> = z.output<(typeof signalCommands)[Name]["input"]>;
export type SignalOutput<Name extends SignalCommand> = z.output<(typeof signalCommands)[Name]["output"]>;
export const SIGNAL_COMMANDS = Object.keys(signalCommands) as SignalCommand[];
