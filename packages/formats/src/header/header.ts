/** The kinds of samples in a recording, in the order in which a block stores them. */
export const SIGNAL_TYPES = [
  "amplifier",
  "aux",
  "supply",
  "temperature",
  "adc",
  "digitalIn",
  "digitalOut",
] as const;
export type SignalType = (typeof SIGNAL_TYPES)[number];

/** Intan's three ways to store a recording: one `.rhd`, or a folder of `.dat` files. */
export const LAYOUTS = ["traditional", "per-signal", "per-channel"] as const;
export type Layout = (typeof LAYOUTS)[number];

/** What the spike scope of Intan's program triggers on. */
export interface SpikeTrigger {
  readonly source: "voltage" | "digital";
  readonly thresholdMicrovolts: number;
  readonly digitalInput: number;
  readonly edge: "rising" | "falling";
}

export interface Channel {
  /** The native name, such as `A-000`: the channel's identity. */
  readonly name: string;
  readonly customName: string;
  /** The index in its group. For a digital line, its bit in the word. */
  readonly nativeOrder: number;
  /** The place on screen. It never affects the order of data. */
  readonly customOrder: number;
  /** `dac` occurs only in `.rhs`. Temperature sensors have no record in a header, only a count. */
  readonly type: SignalType | "dac";
  /** A disabled channel has a record but no samples. */
  readonly enabled: boolean;
  readonly chipChannel: number;
  readonly boardStream: number;
  readonly spikeTrigger: SpikeTrigger;
  /** Both 0 if never measured. */
  readonly impedanceOhms: number;
  readonly impedancePhaseDegrees: number;
}

/** A port, or one kind of the board's own inputs or outputs. */
export interface SignalGroup {
  readonly name: string;
  readonly prefix: string;
  readonly enabled: boolean;
  readonly channels: readonly Channel[];
}

export interface Frequencies {
  readonly dspCutoffHz: number;
  readonly lowerHz: number;
  readonly upperHz: number;
  readonly impedanceTestHz: number;
}

/** The fields that only the stimulation controller's `.rhs` has. */
export interface Stimulation {
  readonly actualLowerSettleHz: number;
  readonly desiredLowerSettleHz: number;
  readonly settleMode: number;
  readonly chargeRecoveryMode: number;
  readonly stepAmperes: number;
  readonly recoveryLimitAmperes: number;
  readonly recoveryTargetVolts: number;
  readonly dcAmplifierSaved: boolean;
}

export interface Header {
  readonly version: { readonly major: number; readonly minor: number };
  /** The stored 32-bit float, unrounded. */
  readonly sampleRateHz: number;
  readonly dspEnabled: boolean;
  /** What the chips were set to, and what the user asked for. */
  readonly actual: Frequencies;
  readonly desired: Frequencies;
  /** Before version 3 only a display setting; from version 3 already applied to the samples. */
  readonly notchHz: 0 | 50 | 60;
  readonly notes: readonly [string, string, string];
  readonly temperatureSensors: number;
  /** Decides the scale of the board's ADC inputs. */
  readonly boardMode: number;
  /** Empty before version 2; `n/a` is the hardware reference. */
  readonly referenceChannel: string;
  readonly groups: readonly SignalGroup[];
  /** Present exactly in the header of an `.rhs`. */
  readonly stimulation?: Stimulation;
}

export const RHD_MAGIC = 0xc691_2702;
export const RHS_MAGIC = 0xd691_27ac;
export const NOTCH_MODES = [0, 50, 60] as const;

export function isAtLeast(version: Header["version"], major: number, minor: number): boolean {
  return version.major > major || (version.major === major && version.minor >= minor);
}

/** The version as `1.5`. */
export function versionText({ version }: Header): string {
  return `${version.major}.${version.minor}`;
}

/** Whether the header names no notch, one that the samples have had, or one left to the reader. */
export function notchState(header: Header): "none" | "applied" | "not-applied" {
  if (header.notchHz === 0) return "none";
  return header.version.major >= 3 ? "applied" : "not-applied";
}
