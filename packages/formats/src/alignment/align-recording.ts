import { firstAtLeast, MAX_DRIFT, matchEdges } from "@rigdeck/dsp";
import type { TimedRecording } from "./timed-session.ts";

/**
 * Puts one recording on the reference's axis, which is seconds since the reference session's start. A sample `s`
 * nominal seconds after the recording's first lies at `offsetSeconds + s / (1 + driftPpm / 1e6)`.
 */
export interface Alignment {
  /** The reference's recording whose sample clock this is against, from 1. */
  readonly referenceRecording: number;
  /** True if it rests on the computers' clocks, false if on sync pulses. */
  readonly approximate: boolean;
  readonly offsetSeconds: number;
  /** How much faster this board's clock runs than the reference's. */
  readonly driftPpm: number;
  /** A bound from `fromSeconds` to `toSeconds`; null if the clocks were never compared. */
  readonly errorSeconds: number | null;
  /** On the reference's axis: the first and the last matched edge, or else the whole recording. */
  readonly fromSeconds: number;
  readonly toSeconds: number;
  /** The furthest that a matched edge lies from the line. */
  readonly residualSeconds: number | null;
  readonly pulsesMatched: number;
  /** In all of this recording. */
  readonly pulses: number;
}

/** Edges are looked for this far beyond where the clocks put them. */
const SEARCH_MARGIN_SECONDS = 2;

const pulsesIn = (rising: readonly boolean[]) => rising.filter(Boolean).length;
const rateOf = ({ fit }: TimedRecording) => 1 + (fit?.driftPpm ?? 0) / 1e6;

/** Beyond what a fit has seen, the board can drift against its computer, and that against the console. */
function errorMsOver({ fit }: TimedRecording, fromSeconds: number, toSeconds: number): number | null {
  if (fit?.clock !== "console") return null;
  const unseenSeconds = Math.max(0, -fromSeconds, toSeconds - fit.coveredSeconds);
  return fit.errorMs + 1000 * unseenSeconds * (2 * MAX_DRIFT + Math.abs(fit.driftPpm) / 1e6);
}

function byClocks(own: TimedRecording, reference: TimedRecording): Alignment {
  const utcMsOf = ({ fit, startUtcMs }: TimedRecording) => fit?.firstUtcMs ?? startUtcMs;
  const leadSeconds = ((utcMsOf(own) - utcMsOf(reference)) / 1000) * rateOf(reference);
  const ratio = rateOf(own) / rateOf(reference);
  const endSeconds = leadSeconds + own.seconds / ratio;
  const ownMs = errorMsOver(own, 0, own.seconds);
  const referenceMs = errorMsOver(reference, leadSeconds, endSeconds);
  // If only one of them saw the console's clock being set, the two fits are to different clocks.
  const stepMs = Math.max(own.fit?.stepMs ?? 0, reference.fit?.stepMs ?? 0);
  return {
    referenceRecording: reference.index + 1,
    approximate: true,
    offsetSeconds: reference.startSeconds + leadSeconds,
    driftPpm: 1e6 * (ratio - 1),
    errorSeconds:
      ownMs === null || referenceMs === null
        ? null
        : ((ownMs + referenceMs + stepMs) / 1000) * rateOf(reference),
    fromSeconds: reference.startSeconds + leadSeconds,
    toSeconds: reference.startSeconds + endSeconds,
    residualSeconds: null,
    pulsesMatched: 0,
    pulses: 0,
  };
}

/** Negative if they lie apart. */
export function overlapSeconds({ fromSeconds, toSeconds }: Alignment, from: number, to: number): number {
  return Math.min(toSeconds, to) - Math.max(fromSeconds, from);
}

function edgesWithin({ edges }: TimedRecording, fromSeconds: number, toSeconds: number) {
  const [first, end] = [firstAtLeast(edges.seconds, fromSeconds), firstAtLeast(edges.seconds, toSeconds)];
  return { first, seconds: edges.seconds.slice(first, end) };
}

function byPulses(own: TimedRecording, reference: TimedRecording, rough: Alignment): Alignment | undefined {
  const margin = (rough.errorSeconds ?? Infinity) + SEARCH_MARGIN_SECONDS + 2 * MAX_DRIFT * own.seconds;
  const lead = rough.offsetSeconds - reference.startSeconds;
  const ours = edgesWithin(own, -lead - margin, reference.seconds - lead + margin);
  const theirs = edgesWithin(reference, lead - margin, lead + own.seconds + margin);
  const periodsSeconds = 1 / own.sampleRateHz + 1 / reference.sampleRateHz;
  const match = matchEdges(ours.seconds, theirs.seconds, periodsSeconds);
  if (!match) return undefined;
  const { matched, slope, residualSeconds } = match;
  const offsetSeconds = reference.startSeconds + match.offsetSeconds;
  const onAxis = (edge: number) => offsetSeconds + ours.seconds[edge]! * (1 + slope);
  return {
    ...rough,
    approximate: false,
    offsetSeconds,
    driftPpm: 1e6 * (1 / (1 + slope) - 1),
    errorSeconds: residualSeconds + periodsSeconds / 2,
    fromSeconds: onAxis(matched[0]!),
    toSeconds: onAxis(matched.at(-1)!),
    residualSeconds,
    pulsesMatched: pulsesIn(matched.map((edge) => own.edges.rising[ours.first + edge]!)),
  };
}

/**
 * One alignment for each of the reference's recordings that shares pulses or time with this one. If none does,
 * one against the nearest. `references` must not be empty.
 */
export function alignRecording(own: TimedRecording, references: readonly TimedRecording[]): Alignment[] {
  const pulses = pulsesIn(own.edges.rising);
  const all = references.map((reference) => {
    const rough = { ...byClocks(own, reference), pulses };
    const overlap = overlapSeconds(rough, reference.startSeconds, reference.startSeconds + reference.seconds);
    return { overlap, alignment: byPulses(own, reference, rough) ?? rough };
  });
  const touching = all.filter(({ overlap, alignment }) => overlap > 0 || !alignment.approximate);
  const chosen = touching.length > 0 ? touching : [all.reduce((a, b) => (b.overlap > a.overlap ? b : a))];
  return chosen.map(({ alignment }) => alignment);
}
