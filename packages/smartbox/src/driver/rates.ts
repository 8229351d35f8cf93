import { BoardError } from "../board-error.ts";

const RATES = (
  [
    [1000, 7, 125, 32, 40, 1],
    [1250, 7, 100, 32, 40, 1],
    [1500, 21, 250, 32, 40, 1],
    [2000, 14, 125, 32, 40, 1],
    [2500, 35, 250, 32, 40, 1],
    [3000, 21, 125, 32, 40, 2],
    [10_000 / 3, 14, 75, 32, 40, 2],
    [4000, 28, 125, 16, 40, 2],
    [5000, 7, 25, 8, 40, 3],
    [6250, 7, 20, 8, 32, 3],
    [8000, 112, 250, 8, 26, 4],
    [10_000, 14, 25, 4, 18, 6],
    [12_500, 7, 10, 3, 16, 7],
    [15_000, 21, 25, 3, 7, 8],
    [20_000, 28, 25, 2, 4, 12],
    [25_000, 35, 25, 2, 4, 14],
    [30_000, 42, 25, 2, 4, 16],
  ] as const
).map(([hz, multiplier, divider, adcBufferBias, muxBias, intanBlocksPerRead]) => ({
  hz,
  clockWord: 256 * multiplier + divider,
  adcBufferBias,
  muxBias,
  intanBlocksPerRead,
}));

/** The board's 17 sample rates, rising. */
export const SAMPLE_RATES_HZ: readonly number[] = RATES.map(({ hz }) => hz);

export const nearestSampleRate = (hz: number) =>
  SAMPLE_RATES_HZ.reduce((best, rate) => (Math.abs(rate - hz) < Math.abs(best - hz) ? rate : best));

/** What the clock and the chips need for a rate. 3333 and 3333.33 both stand for 10000/3. */
export function rateOf(hz: number) {
  const rate = RATES.find((rate) => rate.hz === hz || (rate.hz % 1 > 0 && Math.abs(rate.hz - hz) < 0.5));
  if (rate) return rate;
  const choices = SAMPLE_RATES_HZ.map(Math.round).join(", ");
  throw new BoardError("bad-value", `The board cannot sample at ${hz} Hz; choose one of ${choices}.`);
}
