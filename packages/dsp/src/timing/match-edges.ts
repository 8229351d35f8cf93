import { firstAtLeast } from "./first-at-least.ts";
import { LineFit, MAX_DRIFT } from "./line-fit.ts";
import { smoothWander, type Wander, wanderAt } from "./wander.ts";

/** A guess counts when this many of the edges that follow it have partners, and most of them do. */
const MIN_MATCHES = 6;
const EDGES_TRIED = 16;
const MIN_SHARE = 0.6;
/** After this long without a match, the next one has to be confirmed like a guess. */
const LOST_SECONDS = 2;
const MAX_GUESSES = 2000;
/** Among a night's edges a few in a row agree by chance. A true match holds this share of those that overlap. */
const MIN_OVERALL_SHARE = 0.2;
/** Sampling alone puts an edge up to half the tolerance from the line. */
const STRAIGHT_WITHIN_TOLERANCES = 0.75;

/** An index into the own edges, and one into the reference's. */
type Pair = readonly [own: number, reference: number];

export interface EdgeMatch {
  /** The own edges that have a partner, by index, rising. */
  matched: number[];
  /** An own time `t` is `offsetSeconds + t * (1 + slope)` on the reference's clock. */
  offsetSeconds: number;
  slope: number;
  /** The furthest that a matched edge lies from that line. */
  residualSeconds: number;
  /** What to add to the line, and the residual then. Null if the line is as good as the sampling. */
  wander: (Wander & { residualSeconds: number }) | null;
}

class Trains {
  constructor(
    private readonly own: readonly number[],
    private readonly reference: readonly number[],
    private readonly toleranceSeconds: number,
  ) {}

  /** A pair whose following edges agree at that place and at no other, which a regular train never gives. */
  findFoothold(): Pair | undefined {
    const { own, reference } = this;
    const intervalAt = (at: number) => reference[at + 1]! - reference[at]!;
    const order = [...reference.keys()].slice(0, -1).sort((a, b) => intervalAt(a) - intervalAt(b));
    const intervals = order.map(intervalAt);
    const stride = Math.ceil(own.length / MAX_GUESSES);
    for (let at = 0; at + MIN_MATCHES <= own.length; at += stride) {
      const interval = own[at + 1]! - own[at]!;
      const slack = this.slack(interval);
      const end = firstAtLeast(intervals, interval + slack);
      const found: Pair[] = [];
      for (let rank = firstAtLeast(intervals, interval - slack); rank < end && found.length < 2; rank++) {
        const pair: Pair = [at, order[rank]!];
        if (this.partnersOf(at + 2, pair).length > 0 && this.confirms(pair)) found.push(pair);
      }
      if (found.length === 1) return found[0];
    }
    return undefined;
  }

  /** The pairs after this one. Each is looked for from the one before, so a wandering clock is followed. */
  follow(start: Pair): Pair[] {
    const pairs: Pair[] = [];
    let last = start;
    for (let at = start[0] + 1; at < this.own.length; at++) {
      const isLost = this.own[at]! - this.own[last[0]]! > LOST_SECONDS;
      const pair = this.partnersOf(at, last).find((candidate) => !isLost || this.confirms(candidate));
      if (!pair) continue;
      pairs.push(pair);
      last = pair;
    }
    return pairs;
  }

  private confirms(start: Pair): boolean {
    const end = Math.min(this.own.length, start[0] + EDGES_TRIED);
    const possible = Math.min(end - start[0], this.reference.length - start[1]);
    let [last, matches] = [start, 1];
    for (let at = start[0] + 1; at < end; at++) {
      const [pair] = this.partnersOf(at, last);
      if (pair) [last, matches] = [pair, matches + 1];
    }
    return matches >= Math.max(MIN_MATCHES, MIN_SHARE * possible);
  }

  /** The reference's edges that can be this own one, given an earlier pair; the nearest first. */
  private partnersOf(at: number, [ownBefore, referenceBefore]: Pair): Pair[] {
    const { own, reference } = this;
    const elapsed = own[at]! - own[ownBefore]!;
    const expected = reference[referenceBefore]! + elapsed;
    const slack = this.slack(elapsed);
    const pairs: Pair[] = [];
    let index = Math.max(referenceBefore + 1, firstAtLeast(reference, expected - slack));
    for (; reference[index]! <= expected + slack; index++) pairs.push([at, index]);
    const distance = ([, partner]: Pair) => Math.abs(reference[partner]! - expected);
    return pairs.sort((a, b) => distance(a) - distance(b));
  }

  private slack(elapsedSeconds: number): number {
    return this.toleranceSeconds + MAX_DRIFT * elapsedSeconds;
  }
}

const mirrored = (times: readonly number[]) => times.map((time) => -time).reverse();
const countWithin = (times: readonly number[], from: number, to: number) =>
  firstAtLeast(times, to) - firstAtLeast(times, from);
const largest = (values: number[]) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

/**
 * Finds one irregular train in two lists of rising times, each in seconds of its own clock. Either may lack edges,
 * have spurious ones, or cover only part of the other. `toleranceSeconds` is how far sampling can make one
 * interval differ between them. Undefined if they share fewer than six edges, or the train is regular.
 */
export function matchEdges(
  own: readonly number[],
  reference: readonly number[],
  toleranceSeconds: number,
): EdgeMatch | undefined {
  const trains = new Trains(own, reference, toleranceSeconds);
  const foothold = trains.findFoothold();
  if (!foothold) return undefined;
  const mirror = ([a, b]: Pair): Pair => [own.length - 1 - a, reference.length - 1 - b];
  const earlier = new Trains(mirrored(own), mirrored(reference), toleranceSeconds).follow(mirror(foothold));
  const pairs = [...earlier.map(mirror).reverse(), foothold, ...trains.follow(foothold)];

  const lead = reference[foothold[1]]! - own[foothold[0]]!;
  const overlapping = Math.min(
    countWithin(own, reference[0]! - lead, reference.at(-1)! - lead),
    countWithin(reference, own[0]! + lead, own.at(-1)! + lead),
  );
  if (pairs.length < MIN_OVERALL_SHARE * overlapping) return undefined;

  const atSeconds = pairs.map(([index]) => own[index]!);
  const leads = pairs.map(([a, b]) => reference[b]! - own[a]!);
  return { matched: pairs.map(([index]) => index), ...fitLeads(atSeconds, leads, toleranceSeconds) };
}

function fitLeads(
  atSeconds: number[],
  leads: number[],
  toleranceSeconds: number,
): Omit<EdgeMatch, "matched"> {
  const spreadSeconds = toleranceSeconds / 4;
  const line = new LineFit();
  for (const [at, lead] of leads.entries()) line.add(atSeconds[at]!, lead, spreadSeconds);
  const bySeconds = leads.map((lead, at) => lead - line.at(atSeconds[at]!));
  const straight = { offsetSeconds: line.at(0), slope: line.slope, residualSeconds: largest(bySeconds) };
  if (straight.residualSeconds <= STRAIGHT_WITHIN_TOLERANCES * toleranceSeconds)
    return { ...straight, wander: null };
  const wander = smoothWander({ atSeconds, bySeconds }, spreadSeconds);
  const residualSeconds = largest(bySeconds.map((by, at) => by - wanderAt(wander, atSeconds[at]!)));
  return { ...straight, wander: { ...wander, residualSeconds } };
}
