import { type Alignment, errorOf, onAxis } from "../alignment/alignment.ts";
import type { Job } from "./job.ts";

/** What an export says of the reference that its times are on. */
export type AppliedAlignment = Alignment & {
  readonly reference: { readonly rig: string; readonly sessionId: string };
  /** From the first sample of the session's recording to the first of the files that are exported. */
  readonly leadSeconds: number;
};

/** The factor by which a nominal rate is higher on the export's time axis: 1 unless that is another rig's. */
export const rateFactor = ({ background }: Job) => 1 + (background.alignment?.driftPpm ?? 0) / 1e6;

/** A moment on the export's time axis, which is seconds since its start time. */
export function secondsAt(
  { background: { alignment, start }, recording }: Job,
  elapsedSamples: number,
): number {
  const seconds = elapsedSamples / recording.header.sampleRateHz;
  return alignment
    ? onAxis(alignment, alignment.leadSeconds + seconds)
    : (start?.firstSampleSeconds ?? 0) + seconds;
}

/** For formats that keep notes. */
export function describeAlignment(alignment: AppliedAlignment): string {
  const { reference, approximate, pulsesMatched } = alignment;
  const errorSeconds = errorOf(alignment);
  if (errorSeconds === 0) return `Times are on the axis of this session, ${reference.sessionId}.`;
  const how = approximate ? "approximate, from the computers' clocks" : `from ${pulsesMatched} sync pulses`;
  const bound =
    errorSeconds === null ? "with no bound" : `within ${Number((1000 * errorSeconds).toPrecision(3))} ms`;
  return `Times are on the axis of rig ${reference.rig}'s session ${reference.sessionId} (${how}, ${bound}); no sample was changed for that.`;
}
