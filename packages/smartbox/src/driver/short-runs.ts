import { BoardError } from "../board-error.ts";
import { hasMagic, timestampAt, wordsPerFrame } from "./frame.ts";
import type { Rhythm } from "./rhythm.ts";

const STOP_DEADLINE_MS = 200;
const RUN_GRACE_MS = 2000;
const ATTEMPTS = 3;

/** More than this is quicker to throw away with a reset than to read. */
const MAX_DRAIN_WORDS = 2 ** 21;

/** Leaves the board stopped with an empty FIFO, by a reset if it will not stop otherwise. */
export async function halt(rhythm: Rhythm) {
  rhythm.setContinuous(false);
  rhythm.setFrameLimit(0);
  await rhythm.commit();
  const stopped = await rhythm.waitFor((status) => !status.running, STOP_DEADLINE_MS);
  if (stopped?.fifoWords === 0) return;
  if (stopped && stopped.fifoWords <= MAX_DRAIN_WORDS) {
    await rhythm.read(new Uint16Array(stopped.fifoWords));
    if ((await rhythm.poll()).fifoWords === 0) return;
  }
  await rhythm.reset();
}

/** Runs the board for so many frames and gives them, all intact. A run that USB damaged is made again. */
export async function shortRun(rhythm: Rhythm, streams: number, frames: number) {
  const stride = wordsPerFrame(streams);
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    await halt(rhythm);
    rhythm.setFrameLimit(frames);
    await rhythm.start();
    const deadlineMs = (1000 * frames) / rhythm.sampleRateHz + RUN_GRACE_MS;
    const ended = await rhythm.waitFor((status) => !status.running, deadlineMs);
    if (!ended)
      throw new BoardError("silent", "The board started but sent no data; switch it off and on again.");
    if (ended.fifoWords !== frames * stride) continue;
    const words = new Uint16Array(ended.fifoWords);
    await rhythm.read(words);
    if (isIntact(words, stride)) return words;
  }
  throw new BoardError(
    "transfer-failed",
    "The board's data keep arriving damaged; try another USB cable or socket.",
  );
}

function isIntact(words: Uint16Array, stride: number) {
  for (let start = 0; start < words.length; start += stride) {
    if (!hasMagic(words, start) || timestampAt(words, start) !== start / stride) return false;
  }
  return true;
}
