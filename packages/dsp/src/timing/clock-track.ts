import { LineFit, MAX_DRIFT } from "./line-fit.ts";
import { Roof } from "./roof.ts";

/** When one clock showed `atMs`, another was certainly from `lowMs` to `highMs` ahead of it. */
export interface Bracket {
  atMs: number;
  lowMs: number;
  highMs: number;
}

/** So many of the newest brackets can still be narrowed by later ones. */
const OPEN_BRACKETS = 32;
/** A smaller jump just counts as error. */
const MIN_STEP_MS = 100;
const MIN_SPREAD_MS = 0.01;

/** A bracket less what another rules out; as it was if the two contradict each other. */
export function narrowBracket(bracket: Bracket, by: Bracket | undefined): Bracket {
  if (!by) return bracket;
  const slackMs = MAX_DRIFT * Math.abs(bracket.atMs - by.atMs);
  const lowMs = Math.max(bracket.lowMs, by.lowMs - slackMs);
  const highMs = Math.min(bracket.highMs, by.highMs + slackMs);
  return lowMs <= highMs ? { atMs: bracket.atMs, lowMs, highMs } : bracket;
}

function addTo(line: LineFit, { atMs, lowMs, highMs }: Bracket): void {
  line.add(atMs, (lowMs + highMs) / 2, Math.max(MIN_SPREAD_MS, (highMs - lowMs) / 2));
}

/**
 * Follows the offset between two clocks from `fromMs` on, in bounded memory, and sums it up as a line with a true
 * bound: the furthest that any bracket reaches from the line, plus what the clocks can have drifted unseen. So the
 * bound does not assume that the offset is a line.
 */
export class ClockTrack {
  /** The sum of the sizes of the other clock's steps. */
  stepMs = 0;
  private open: Bracket[] = [];
  private line = new LineFit();
  private readonly highs = new Roof();
  /** Upside down. */
  private readonly lows = new Roof();
  private longestUnseenMs = 0;

  /** A time of day `mayBeSet`: after a step, the track refers all of the past to the clock as it is now. */
  constructor(
    private readonly fromMs: number,
    private readonly mayBeSet: boolean,
  ) {}

  /** Ignores a bracket that is not newer than the last. */
  add(bracket: Bracket): void {
    const last = this.open.at(-1);
    if (last && bracket.atMs <= last.atMs) return;
    const unseenMs = Math.min(last ? (bracket.atMs - last.atMs) / 2 : Infinity, bracket.atMs - this.fromMs);
    this.longestUnseenMs = Math.max(this.longestUnseenMs, unseenMs);
    if (last && this.mayBeSet) this.followStep(last, bracket);
    const newest = narrowBracket(bracket, this.open.at(-1));
    this.open.push(newest);
    for (let at = this.open.length - 2; at >= 0; at--) {
      this.open[at] = narrowBracket(this.open[at]!, this.open[at + 1]);
    }
    if (this.open.length > OPEN_BRACKETS) this.settle(this.open.shift()!);
  }

  /** The offset from `fromMs` to `toMs`, good to ±`errorMs`; undefined before the first bracket. */
  fit(toMs: number): { offsetAt(atMs: number): number; slope: number; errorMs: number } | undefined {
    const last = this.open.at(-1);
    if (!last) return undefined;
    const line = this.line.raised(0);
    for (const bracket of this.open) addTo(line, bracket);
    const offsetAt = (atMs: number) => line.at(atMs);
    const seenMs = Math.max(
      this.highs.heightOver(offsetAt),
      this.lows.heightOver((atMs) => -offsetAt(atMs)),
      ...this.open.flatMap(({ atMs, lowMs, highMs }) => [highMs - offsetAt(atMs), offsetAt(atMs) - lowMs]),
    );
    const unseenMs = Math.max(this.longestUnseenMs, toMs - last.atMs);
    return { offsetAt, slope: line.slope, errorMs: seenMs + (MAX_DRIFT + Math.abs(line.slope)) * unseenMs };
  }

  private settle(bracket: Bracket): void {
    addTo(this.line, bracket);
    this.highs.add(bracket.atMs, bracket.highMs);
    this.lows.add(bracket.atMs, -bracket.lowMs);
  }

  /** A step's size is itself known only within a bracket, by which all earlier ones widen. */
  private followStep(before: Bracket, after: Bracket): void {
    const slackMs = MAX_DRIFT * (after.atMs - before.atMs);
    const leastMs = after.lowMs - before.highMs - slackMs;
    const mostMs = after.highMs - before.lowMs + slackMs;
    if (leastMs < MIN_STEP_MS && mostMs > -MIN_STEP_MS) return;
    if (after.atMs > this.fromMs) this.stepMs += Math.max(-leastMs, mostMs);
    this.line = this.line.raised((leastMs + mostMs) / 2);
    this.highs.raise(mostMs);
    this.lows.raise(-leastMs);
    this.open = this.open.map(({ atMs, lowMs, highMs }) => ({
      atMs,
      lowMs: lowMs + leastMs,
      highMs: highMs + mostMs,
    }));
  }
}
