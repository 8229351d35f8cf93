// What the kernel and its caller agree on. This file is both AssemblyScript and TypeScript.
// Channels go through the kernel in groups of four. A group's record holds each field as four floats.

/** One record of `monitor`. Squares and counts grow with every call. */
export enum MonitorField {
  NotchBand,
  NotchLow,
  CrossoverBand,
  CrossoverLow,
  LastSpikeSample,
  Threshold,
  Min,
  Max,
  WidebandSquares,
  LfpSquares,
  SpikeSquares,
  HumSquares,
  Saturated,
  Crossings,
  Count,
}

/** What `monitor` finds in one slice of rows: extremes in µV, then sums. Raw is before the notch. */
export enum SliceField {
  RawMin,
  RawMax,
  LfpMin,
  LfpMax,
  SpikeMin,
  SpikeMax,
  WidebandSquares,
  LfpSquares,
  SpikeSquares,
  HumSquares,
  Saturated,
  Crossings,
  Count,
}

/** One record of `envelope`. `Min` and `Max` belong to the bin that is still open. */
export enum EnvelopeField {
  NotchBand,
  NotchLow,
  CrossoverBand,
  CrossoverLow,
  BaselineCoarse,
  BaselineFine,
  Min,
  Max,
  Count,
}

/**
 * The floats that describe the filters. A gain of 0 turns its filter off. Those after `HighpassGain` follow from
 * the others, and are given because V8 moves any arithmetic on them into the innermost loop.
 */
export enum Coefficient {
  NotchGain,
  NotchDamping,
  CrossoverGain,
  CrossoverDamping,
  HighpassGain,
  NotchFeedback,
  NotchStepGain,
  CrossoverFeedback,
  CrossoverScale,
  CrossoverStepGain,
  Count,
}

export enum Output {
  Wideband,
  Lfp,
  Spike,
}
