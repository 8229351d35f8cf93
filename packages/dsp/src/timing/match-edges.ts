import { LineFit, MAX_DRIFT } from "./line-fit.ts";

/** A guess counts when this many of the edges that follow it have partners, and most of them do. */
const MIN_MATCHES = 6;
const EDGES_TRIED = 16;
const MIN_SHARE = 0.6;
/** After this long without a match, the next one has to be confirmed like a guess. */
const LOST_SECONDS = 2;
const MAX_GUESSES = 2000;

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
}

/** The index of the first value that is at least `value`. */
export function firstAtLeast(sorted: ArrayLike<number>, value: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle]! < value) low = middle + 1;
    else high = middle;
  }
  return low;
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

  const line = new LineFit();
  for (const [a, b] of pairs) line.add(own[a]!, reference[b]! - own[a]!, toleranceSeconds / 4);
  const missOf = ([a, b]: Pair) => Math.abs(reference[b]! - own[a]! - line.at(own[a]!));
  return {
    matched: pairs.map(([index]) => index),
    offsetSeconds: line.at(0),
    slope: line.slope,
    residualSeconds: pairs.reduce((most, pair) => Math.max(most, missOf(pair)), 0),
  };
}
