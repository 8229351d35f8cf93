import type { Alignment } from "../alignment/align-recording.ts";
import type { Job } from "./job.ts";

/** What an export says of the reference that its times are on. */
export type AppliedAlignment = Alignment & {
  readonly reference: { readonly rig: string; readonly sessionId: string };
};

/** The factor by which a nominal rate is higher on the export's time axis: 1 unless that is another rig's. */
export const rateFactor = ({ background }: Job) => 1 + (background.alignment?.driftPpm ?? 0) / 1e6;

/** A moment on the export's time axis, which is seconds since its start time. */
export const secondsAt = (job: Job, elapsedSamples: number) =>
  (job.background.start?.firstSampleSeconds ?? 0) +
  elapsedSamples / (job.recording.header.sampleRateHz * rateFactor(job));

/** For formats that keep notes. */
export function describeAlignment({
  reference,
  approximate,
  errorSeconds,
  pulsesMatched,
}: AppliedAlignment): string {
  if (errorSeconds === 0) return `Times are on the axis of this session, ${reference.sessionId}.`;
  const how = approximate ? "approximate, from the computers' clocks" : `from ${pulsesMatched} sync pulses`;
  const bound =
    errorSeconds === null ? "with no bound" : `within ${Number((1000 * errorSeconds).toPrecision(3))} ms`;
  return `Times are on the axis of rig ${reference.rig}'s session ${reference.sessionId} (${how}, ${bound}); no sample was changed for that.`;
}
