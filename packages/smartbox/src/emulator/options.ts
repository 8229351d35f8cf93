import { z } from "zod";
import { BoardError } from "../board-error.ts";
import type { Clock } from "../driver/clock.ts";
import { LINES, PORTS } from "../driver/endpoints.ts";

const whole = (least: number, most: number) => z.int().min(least).max(most);
const seconds = z.number().min(0);
const microvolts = z.number().min(-100_000).max(100_000);
const cableMeters = z.number().min(0).max(100);
const ttlLine = whole(0, 15);

const electrode = z.strictObject({ ohms: z.number().min(1).max(1e9), degrees: z.number().min(-90).max(0) });

const headstage = z.strictObject({
  line: z.enum(LINES),
  chip: z.enum(["RHD2132", "RHD2216", "RHD2164", "unknown"]),
  cableMeters: cableMeters.default(0.9),
  /** Overrules the cable: the delays at which the chip is readable at 30 kS/s. At other rates it always is. */
  goodDelays: z.array(whole(0, 15)).optional(),
  supplyVolts: z.number().min(0).max(4.9).default(3.3),
  celsius: z.number().min(-40).max(125).default(31),
  /** Impedances at 1 kHz by chip channel, repeated if too few. By default they span 10 kΩ to 5 MΩ. */
  electrodes: z.array(electrode).min(1).optional(),
});

const plantedChannel = z.strictObject({
  channel: whole(0, 511),
  /** Amplitudes are peak values. Mains hum is a sine of 50 or 60 Hz. */
  sines: z.array(z.strictObject({ microvolts, hz: z.number().min(0) })).default([]),
  /** Each spike has its extreme, of exactly `microvolts`, on the sample named. */
  spikes: z
    .strictObject({
      microvolts,
      atSamples: z.array(z.int().min(0)),
      repeatEverySamples: z.int().min(1).optional(),
    })
    .optional(),
  offsetMicrovolts: microvolts.default(0),
  noiseMicrovolts: z.number().min(0).max(100_000).default(0),
});

type ReadSamples = (firstSample: number, count: number) => Int16Array;

const replay = z
  .strictObject({
    kind: z.literal("replay"),
    channels: z.int().min(1),
    /** Signed samples, sample-major: all of them, or a reader of `sampleCount` of them. */
    samples: z.union([
      z.instanceof(Int16Array<ArrayBufferLike>),
      z.object({
        sampleCount: z.int().min(1),
        read: z.custom<ReadSamples>((value) => typeof value === "function"),
      }),
    ]),
  })
  .refine(
    ({ samples, channels }) =>
      !("length" in samples) || (samples.length > 0 && samples.length % channels === 0),
    "the samples must fill one or more whole rows of all channels",
  );

const signal = z.discriminatedUnion("kind", [
  z.strictObject({
    kind: z.literal("neural"),
    seed: z.int().default(1),
    mainsHz: z.literal([50, 60]).default(60),
  }),
  z.strictObject({ kind: z.literal("counter") }),
  z.strictObject({ kind: z.literal("planted"), seed: z.int().default(1), channels: z.array(plantedChannel) }),
  replay,
]);

/** A TTL input is high while its wave is above 0; an ADC input takes the wave as volts. */
const wave = z.discriminatedUnion("kind", [
  z.strictObject({
    kind: z.literal("steps"),
    steps: z.array(z.strictObject({ atSeconds: seconds, value: z.number() })),
  }),
  z.strictObject({
    kind: z.literal("pulses"),
    startSeconds: seconds.default(0),
    periodSeconds: z.number().positive(),
    widthSeconds: z.number().positive(),
    count: z.int().min(1).optional(),
    value: z.number().default(3.3),
  }),
  z.strictObject({
    kind: z.literal("sine"),
    hz: z.number().positive(),
    amplitude: z.number(),
    offset: z.number().default(0),
  }),
  z.strictObject({ kind: z.literal("loopback"), ttlOut: ttlLine }),
]);

const inputs = z.strictObject({
  /** Whether times count from the start of each run, or are the clock's own, which several boards share. */
  since: z.enum(["run", "clock"]).default("run"),
  ttl: z.array(z.strictObject({ line: ttlLine, wave })).default([]),
  adc: z.array(z.strictObject({ input: whole(0, 7), wave })).default([]),
});

/** `atSeconds` counts from the start of the first continuous run; without it a fault strikes at once. */
const once = { atSeconds: seconds.optional() };
const lasting = { ...once, durationSeconds: z.number().positive().optional() };

const fault = z.discriminatedUnion("kind", [
  z.strictObject({ kind: z.literal("fifo-overflow"), ...once }),
  z.strictObject({
    kind: z.literal("lost-bytes"),
    bytes: whole(2, 2 ** 24)
      .multipleOf(2)
      .default(70),
    ...once,
  }),
  z.strictObject({ kind: z.literal("silence"), ...lasting }),
  z.strictObject({ kind: z.literal("unplug"), ...lasting }),
  z.strictObject({ kind: z.literal("headstage-pulled"), port: z.enum(PORTS).default("A"), ...lasting }),
  z.strictObject({
    kind: z.literal("long-cable"),
    port: z.enum(PORTS).default("A"),
    meters: cableMeters.default(8),
    ...lasting,
  }),
  z.strictObject({ kind: z.literal("clock-error"), ppm: z.number().min(-10_000).max(10_000), ...lasting }),
  z.strictObject({ kind: z.literal("clock-unlocked"), ...lasting }),
  /** Continuous runs start at this timestamp, rounded down to a block, as if they had long been going. */
  z.strictObject({
    kind: z.literal("counter-start"),
    sample: whole(2 ** 30 + 60, 2 ** 32 - 1).default(2 ** 32 - 30_000),
    ...lasting,
  }),
]);

const options = z.strictObject({
  headstages: z
    .array(headstage)
    .refine((all) => new Set(all.map(({ line }) => line)).size === all.length, "a line takes only one chip")
    .default([]),
  signal: signal.prefault({ kind: "neural" }),
  inputs: inputs.prefault({}),
  faults: z.array(fault).default([]),
  /** 1 is real time. A faster board waits for a slow reader instead of overflowing. */
  speed: z.number().min(1).max(1e6).default(1),
  serial: z.string().min(1).default("EMULATED"),
  boardId: whole(0, 0xffff).default(500),
  boardMode: whole(0, 15).default(0),
  clock: z.custom<Clock>((value) => typeof value === "object" && value !== null).optional(),
});

export type EmulatorOptions = z.input<typeof options>;
export type EmulatedHeadstage = z.input<typeof headstage>;
export type EmulatedSignal = z.input<typeof signal>;
export type EmulatedInputs = z.input<typeof inputs>;
export type EmulatedFault = z.input<typeof fault>;
export type Electrode = z.output<typeof electrode>;

export type HeadstageSpec = z.output<typeof headstage>;
export type SignalSpec<Kind = string> = Extract<z.output<typeof signal>, { kind: Kind }>;
export type InputScript = z.output<typeof inputs>;
export type Wave = z.output<typeof wave>;
export type Fault<Kind = string> = Extract<z.output<typeof fault>, { kind: Kind }>;

function check<Schema extends z.ZodType>(schema: Schema, value: unknown, name: string): z.output<Schema> {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const issue = result.error.issues[0]!;
  const { path, message } = issue;
  const choices = "options" in issue ? issue.options : "values" in issue ? issue.values : undefined;
  const reason = choices
    ? `choose from ${choices.join(", ")}`
    : message.replace(/^(Invalid input: )?(\w)/, (_all, _label, letter) => letter.toLowerCase());
  throw new BoardError(
    "bad-value",
    `The emulator cannot use ${z.core.toDotPath([name, ...path])}: ${reason}.`,
  );
}

export const checkOptions = (value: unknown) => check(options, value, "options");
export const checkFault = (value: unknown) => check(fault, value, "fault");
export const checkInputs = (value: unknown) => check(inputs, value, "inputs");
