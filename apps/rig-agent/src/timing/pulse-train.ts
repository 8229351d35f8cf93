import type { Clock } from "../clock.ts";

/** Five edges a second: the shortest triggered recording, of 2 s, holds the six that a match needs. */
const SHORTEST_MS = 60;
const LONGEST_MS = 300;

/**
 * Turns a line high and low at random intervals, so that no stretch of the train looks like another, until the
 * returned function is called or `setLevel` fails. Timers may be late: each rig records when the edges really came.
 */
export function sendPulses(
  clock: Clock,
  setLevel: (high: boolean) => Promise<unknown>,
  random = Math.random,
): () => void {
  let stopped = false;
  const wait = (high: boolean) =>
    clock.after(SHORTEST_MS + (LONGEST_MS - SHORTEST_MS) * random(), () => {
      const goOn = () => {
        if (!stopped) cancel = wait(!high);
      };
      setLevel(high).then(goOn, () => {});
    });
  let cancel = wait(true);
  return () => {
    stopped = true;
    cancel();
  };
}
