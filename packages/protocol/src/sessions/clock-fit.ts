import { z } from "zod";

/**
 * Where a recording lies in time. Its sample with timestamp `t` was taken at
 * `firstUtcMs + 1000 * (t - firstTimestamp) / (sampleRateHz * (1 + driftPpm / 1e6))`, give or take `errorMs`.
 */
export const ClockFit = z.object({
  clock: z.enum(["console", "rig"]).describe("Whose UTC it is; the rig's only if the console never answered"),
  firstUtcMs: z.number(),
  driftPpm: z.number().describe("How much faster the board samples than its nominal rate, by that clock"),
  errorMs: z.number().describe("A bound, not a standard deviation, for every sample up to `lastTimestamp`"),
  lastTimestamp: z.int(),
  stepMs: z.number().describe("How far that clock was set meanwhile. The fit is to the clock as it was last"),
});
export type ClockFit = z.infer<typeof ClockFit>;
