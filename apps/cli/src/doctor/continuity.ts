import { setTimeout as sleep } from "node:timers/promises";
import { formatCount, formatRate } from "@rigdeck/protocol";
import type { Board, Run } from "@rigdeck/smartbox";
import { type Finding, failed, ok, skipped } from "./check.ts";

const TEST_MS = 2000;
/** A link that has not caught up by then is slower than the board. */
const GIVE_UP_MS = 10_000;
const READ_INTERVAL_MS = 20;
/** A wrong set-up of the board's clock chip shows as far more than this. */
const RATE_TOLERANCE = 0.02;

/** A moment that is only known to lie between two readings of the computer's clock. */
interface Moment {
  readonly earliestMs: number;
  readonly latestMs: number;
}

async function timed<Result>(work: () => Promise<Result>): Promise<[Result, Moment]> {
  const earliestMs = performance.now();
  return [await work(), { earliestMs, latestMs: performance.now() }];
}

/** Runs the board briefly: every sample must arrive, from every headstage, at the rate that was set. */
export async function checkContinuity(board: Board, signal: AbortSignal): Promise<Finding> {
  const [run, start] = await timed(() => board.start());
  try {
    return await follow(run, start, signal);
  } finally {
    await run.stop();
  }
}

async function follow(run: Run, start: Moment, signal: AbortSignal): Promise<Finding> {
  const { sampleRateHz, wordsPerFrame } = run.layout;
  let samples = 0;
  while (!signal.aborted) {
    const [{ stretches, gaps, headstages, backlogSeconds }, end] = await timed(() => run.read());
    if (gaps[0]) {
      const lost = formatCount(gaps[0].samples, "sample");
      return failed(
        `${lost} went missing after ${samples}: try another USB cable, and a port without a hub.`,
      );
    }
    if (headstages[0])
      return failed(`The headstage on port ${headstages[0].port} stopped answering: reseat it.`);
    for (const { frames } of stretches) samples += frames.length / wordsPerFrame;

    const elapsedMs = end.earliestMs - start.latestMs;
    // An empty read proves no rate: if the board has gone silent, the driver soon says so.
    const caughtUp = stretches.length > 0 && backlogSeconds === 0;
    if (caughtUp && elapsedMs >= TEST_MS) return judgeRate(samples, sampleRateHz, start, end);
    if (elapsedMs >= GIVE_UP_MS) {
      return failed("The computer reads more slowly than the board samples: use a USB port without a hub.");
    }
    if (backlogSeconds === 0) await sleep(READ_INTERVAL_MS);
  }
  return skipped("Interrupted.");
}

/** Gives the board the benefit of every doubt about the two moments, so that a busy computer cannot fail it. */
function judgeRate(samples: number, sampleRateHz: number, start: Moment, end: Moment): Finding {
  const slowestHz = (1000 * samples) / (end.latestMs - start.earliestMs);
  const fastestHz = (1000 * samples) / (end.earliestMs - start.latestMs);
  const wanted = formatRate(sampleRateHz);
  if (fastestHz < sampleRateHz * (1 - RATE_TOLERANCE) || slowestHz > sampleRateHz * (1 + RATE_TOLERANCE)) {
    const found = formatRate((slowestHz + fastestHz) / 2);
    return failed(`The board samples at ${found} when set to ${wanted}: try the other --transport.`);
  }
  return ok(`${formatCount(samples, "sample")} at ${wanted}, none lost or repeated`);
}
