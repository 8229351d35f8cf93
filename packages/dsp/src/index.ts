export { SliceField } from "../assembly/layout.ts";
export * from "./amplifier-counts.ts";
export * from "./columns.ts";
export * from "./copy-columns.ts";
export { type ChannelFlag, flagChannels } from "./filters/channel-flags.ts";
export {
  ChannelMonitor,
  type ChannelStats,
  type MonitorOptions,
  type SliceTap,
} from "./filters/channel-monitor.ts";
export { CROSSOVER_HZ } from "./filters/coefficients.ts";
export type { CommonReference } from "./filters/common-reference.ts";
export {
  type Band,
  EnvelopeFilter,
  type EnvelopeOptions,
  type Envelopes,
} from "./filters/envelope-filter.ts";
export { TuningMonitor } from "./filters/tuning-monitor.ts";
export * from "./impedance.ts";
export { median } from "./median.ts";
export * from "./reader-notch.ts";
export { DECIMATOR_PASSBAND, Decimator } from "./resample/decimator.ts";
export type { Resampler } from "./resample/resampler.ts";
export { SplineUpsampler } from "./resample/spline-upsampler.ts";
export { powerSpectrum, type Spectrum } from "./spectrum.ts";
export { type Histogram, intervalHistogram, periEventHistogram } from "./spikes/histograms.ts";
export { estimateNoiseMicrovolts } from "./spikes/noise.ts";
export { type Snippet, SnippetFinder, type SpikeTrigger, snippetWindow } from "./spikes/snippet-finder.ts";
export { type Bracket, ClockTrack, narrowBracket } from "./timing/clock-track.ts";
export { firstAtLeast } from "./timing/first-at-least.ts";
export { MAX_DRIFT } from "./timing/line-fit.ts";
export { matchEdges } from "./timing/match-edges.ts";
export { type Wander, wanderAt } from "./timing/wander.ts";
export * from "./units.ts";
