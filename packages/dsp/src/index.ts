export * from "./columns.ts";
export * from "./copy-columns.ts";
export * from "./reader-notch.ts";
export { DECIMATOR_PASSBAND, Decimator } from "./resample/decimator.ts";
export type { Resampler } from "./resample/resampler.ts";
export { SplineUpsampler } from "./resample/spline-upsampler.ts";
export * from "./units.ts";
