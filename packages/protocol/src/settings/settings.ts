import { z } from "zod";
import { between, TtlLine, textUpTo, wholeBetween } from "../fields.ts";
import { AmplifierName, ChannelName, ChannelSettings } from "./channel-settings.ts";
import { SyncSettings } from "./sync-settings.ts";
import { DEFAULT_TRIGGER, TriggerSettings } from "./trigger-settings.ts";

export const SAMPLE_RATES_HZ: readonly number[] = [
  1000,
  1250,
  1500,
  2000,
  2500,
  3000,
  10_000 / 3,
  4000,
  5000,
  6250,
  8000,
  10_000,
  12_500,
  15_000,
  20_000,
  25_000,
  30_000,
];

/** Takes 3333 or 3333.33 for the one rate that is no whole number. */
const SampleRate = z
  .number()
  .overwrite((hertz) => (hertz >= 3330 && hertz < 3334 ? 10_000 / 3 : hertz))
  .refine((hertz) => SAMPLE_RATES_HZ.includes(hertz), {
    error: ({ input }) =>
      `the board has no rate of ${input} S/s; choose from ${SAMPLE_RATES_HZ.map(Math.round).join(", ")}`,
  });

export const Layout = z.enum(["traditional", "per-signal", "per-channel"]);
export type Layout = z.infer<typeof Layout>;

export const NotchHz = z.literal([0, 50, 60], { error: "must be 0 (off), 50 or 60 Hz" });
export const HighPassHz = between(0.01, 9999.99, "Hz").nullable();

/** Valid in a file name on Windows too. Intan's software ends a base name at its first dot, so it has none. */
const BaseName = z
  .string()
  .trim()
  .regex(/^[^\p{Cc}<>:"/\\|?*.]{1,60}$/u, {
    error: 'must have 1 to 60 characters, and none of < > : " / \\ | ? * .',
  });

const PortSettings = z.strictObject({
  cableDelay: wholeBetween(0, 15).nullable().describe("null: chosen by the scan"),
  outputFollowsLine: TtlLine.nullable().describe(
    "The TTL input that the headstage's output follows; null: low",
  ),
});

const Dac = z.strictObject({
  channel: AmplifierName.nullable().describe("The amplifier channel that it puts out; null: off"),
  thresholdMicrovolts: wholeBetween(-6389, 6389, "µV").describe(
    "Level of its comparator, once that is turned on",
  ),
});

/** DACs count from 1, as on the box. DAC n's comparator drives TTL output n - 1. */
export const DACS = ["1", "2", "3", "4", "5", "6", "7", "8"] as const;
export type DacNumber = (typeof DACS)[number];

export const ProbeSite = z.strictObject({
  channel: ChannelName,
  xMicrometres: z.number(),
  yMicrometres: z.number(),
});
export type ProbeSite = z.infer<typeof ProbeSite>;

/**
 * How a rig acquires and saves. TTL levels and whether comparators are on are no settings (see `Outputs`):
 * they may drive a laser, so no file, preset or restart may turn them on. The one line that settings can move is
 * `sync.sendLine`, only in sessions, and a rig warns of that for as long as it is set.
 */
export const Settings = z.strictObject({
  sampling: z.strictObject({
    rateHz: SampleRate.describe("Samples per second and channel"),
    lowerHz: between(0.1, 500, "Hz").describe("Desired lower bandwidth"),
    upperHz: between(100, 20_000, "Hz").describe("Desired upper bandwidth"),
    dspEnabled: z.boolean().describe("Offset removal on the chip"),
    dspCutoffHz: between(0.001, 9999.999, "Hz").describe("Desired cutoff of the offset removal"),
  }),
  ports: z.strictObject({ A: PortSettings, B: PortSettings, C: PortSettings, D: PortSettings }),
  channels: z
    .record(ChannelName, ChannelSettings.partial())
    .describe("By native name; only what was changed"),
  probe: z.array(ProbeSite).max(256).describe("Where each site lies; y grows from the tip upward"),
  saving: z.strictObject({
    layout: Layout.describe("File layout"),
    splitMinutes: wholeBetween(1, 999, "min").describe("Length of each file in the traditional layout"),
    baseName: BaseName.nullable().describe("Start of each file's name; null: the rig's name"),
    temperature: z
      .boolean()
      .describe("Save each chip's temperature (traditional layout; Neo cannot open it)"),
    digitalOut: z.boolean().describe("Save the state of the TTL outputs"),
  }),
  notes: z.strictObject({ 1: textUpTo(255), 2: textUpTo(255), 3: textUpTo(255) }),
  display: z.strictObject({
    notchHz: NotchHz.describe("The notch that views start with; noted in the header, never applied to files"),
    highPassHz: HighPassHz.describe("The high-pass that views start with; null: off"),
  }),
  impedance: z.strictObject({ frequencyHz: between(1, 7500, "Hz").describe("Desired test frequency") }),
  dacs: z.strictObject({ 1: Dac, 2: Dac, 3: Dac, 4: Dac, 5: Dac, 6: Dac, 7: Dac, 8: Dac }),
  audio: z.strictObject({
    gain: wholeBetween(0, 7).describe("All DACs amplify by 515 × 2^gain"),
    noiseSlicer: wholeBetween(0, 64).describe("DACs 1 and 2 mute ±3.12 µV × this"),
    highPassHz: HighPassHz.describe("High-pass before all DACs and comparators; null: off"),
    lockToSelected: z.boolean().describe("DAC 1 follows the channel selected on the rig's page"),
  }),
  fastSettle: z.strictObject({
    mode: z
      .enum(["off", "on", "follow"])
      .describe("on: amplifiers held at baseline; follow: while a TTL input is high"),
    line: TtlLine.describe("The TTL input to follow"),
  }),
  trigger: TriggerSettings,
  sync: SyncSettings,
});
export type Settings = z.infer<typeof Settings>;

/** The names of the parts, of which a preset holds some. */
export type SettingsPart = keyof Settings;

const port = { cableDelay: null, outputFollowsLine: null };
const dac = { channel: null, thresholdMicrovolts: 0 };

/** The defaults of the SmartBox's own program. */
export const DEFAULT_SETTINGS: Settings = {
  sampling: { rateHz: 20_000, lowerHz: 0.1, upperHz: 7500, dspEnabled: true, dspCutoffHz: 1 },
  ports: { A: port, B: port, C: port, D: port },
  channels: {},
  probe: [],
  saving: { layout: "traditional", splitMinutes: 1, baseName: null, temperature: false, digitalOut: false },
  notes: { 1: "", 2: "", 3: "" },
  display: { notchHz: 0, highPassHz: null },
  impedance: { frequencyHz: 1000 },
  dacs: { 1: dac, 2: dac, 3: dac, 4: dac, 5: dac, 6: dac, 7: dac, 8: dac },
  audio: { gain: 0, noiseSlicer: 0, highPassHz: null, lockToSelected: false },
  fastSettle: { mode: "off", line: 0 },
  trigger: DEFAULT_TRIGGER,
  sync: { sendLine: null, receiveLine: null },
};

/** What the hardware really took for the desired values. */
export const ActualSettings = z.object({
  lowerHz: z.number(),
  upperHz: z.number(),
  dspCutoffHz: z.number(),
  impedanceFrequencyHz: z.number().nullable().describe("null: unusable at this rate and bandwidth"),
});
export type ActualSettings = z.infer<typeof ActualSettings>;
