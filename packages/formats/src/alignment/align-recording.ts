import { firstAtLeast, MAX_DRIFT, matchEdges } from "@rigdeck/dsp";
import type { Alignment } from "./alignment.ts";
import type { Edges, TimedRecording } from "./timed-session.ts";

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
    wander: null,
    pulsesMatched: 0,
    pulses: 0,
  };
}

/** Negative if they lie apart. */
export function overlapSeconds({ fromSeconds, toSeconds }: Alignment, from: number, to: number): number {
  return Math.min(toSeconds, to) - Math.max(fromSeconds, from);
}

function edgesWithin({ seconds, rising }: Edges, fromSeconds: number, toSeconds: number): Edges {
  const [first, end] = [firstAtLeast(seconds, fromSeconds), firstAtLeast(seconds, toSeconds)];
  return { seconds: seconds.slice(first, end), rising: rising.slice(first, end) };
}

/** One for each pair of lines that carried the same train. A rig that both sends and receives has two lines. */
function* byPulses(own: TimedRecording, reference: TimedRecording, rough: Alignment): Generator<Alignment> {
  const margin = (rough.errorSeconds ?? Infinity) + SEARCH_MARGIN_SECONDS + 2 * MAX_DRIFT * own.seconds;
  const lead = rough.offsetSeconds - reference.startSeconds;
  const periodsSeconds = 1 / own.sampleRateHz + 1 / reference.sampleRateHz;
  // Each rig's time for an edge is off by up to half its sample period.
  const boundOf = (residualSeconds: number) => residualSeconds + periodsSeconds / 2;
  for (const ownLine of own.lines.values()) {
    const ours = edgesWithin(ownLine, -lead - margin, reference.seconds - lead + margin);
    for (const referenceLine of reference.lines.values()) {
      const theirs = edgesWithin(referenceLine, lead - margin, lead + own.seconds + margin);
      const match = matchEdges(ours.seconds, theirs.seconds, periodsSeconds);
      if (!match) continue;
      const { matched, slope, residualSeconds, wander } = match;
      const offsetSeconds = reference.startSeconds + match.offsetSeconds;
      const placeOf = (edge: number) => offsetSeconds + ours.seconds[edge]! * (1 + slope);
      yield {
        ...rough,
        approximate: false,
        offsetSeconds,
        driftPpm: 1e6 * (1 / (1 + slope) - 1),
        errorSeconds: boundOf(residualSeconds),
        fromSeconds: placeOf(matched[0]!),
        toSeconds: placeOf(matched.at(-1)!),
        residualSeconds,
        wander: wander && {
          atSeconds: wander.atSeconds,
          bySeconds: wander.bySeconds,
          errorSeconds: boundOf(wander.residualSeconds),
        },
        pulsesMatched: pulsesIn(matched.map((edge) => ours.rising[edge]!)),
        pulses: pulsesIn(ownLine.rising),
      };
    }
  }
}

/**
 * One alignment for each of the reference's recordings that shares pulses or time with this one. If none does,
 * one against the nearest. `references` must not be empty.
 */
export function alignRecording(own: TimedRecording, references: readonly TimedRecording[]): Alignment[] {
  const pulses = Math.max(0, ...[...own.lines.values()].map(({ rising }) => pulsesIn(rising)));
  const all = references.map((reference) => {
    const rough = { ...byClocks(own, reference), pulses };
    const overlap = overlapSeconds(rough, reference.startSeconds, reference.startSeconds + reference.seconds);
    const [alignment = rough] = byPulses(own, reference, rough);
    return { overlap, alignment };
  });
  const touching = all.filter(({ overlap, alignment }) => overlap > 0 || !alignment.approximate);
  const chosen = touching.length > 0 ? touching : [all.reduce((a, b) => (b.overlap > a.overlap ? b : a))];
  return chosen.map(({ alignment }) => alignment);
}
