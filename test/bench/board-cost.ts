import { Board, EmulatedBoard, emulatedHeadstages } from "@rigdeck/smartbox";
import { cpuSeconds, inTurns, median } from "./measure.ts";
import { CHANNELS, RATE_HZ } from "./workload.ts";

const READ_EVERY_MS = 20;
const WARM_UP_SECONDS = 3;
const SECONDS = 11;

/** The median CPU seconds that a second of signal costs the emulator to make, and the driver to read and check. */
export async function measureBoard(kind: "counter" | "neural") {
  let nowMs = 0;
  const clock = {
    now: () => nowMs,
    async sleep(milliseconds: number) {
      nowMs += milliseconds;
    },
  };
  const emulator = new EmulatedBoard({ headstages: emulatedHeadstages(CHANNELS), signal: { kind }, clock });
  const board = await Board.open(await emulator.open(), { clock });
  await board.configure({ sampleRateHz: RATE_HZ });
  const run = await board.start();

  async function read() {
    const { stretches, gaps } = await run.read();
    if (stretches.length !== 1 || gaps.length > 0) throw new Error("The run was not continuous.");
  }

  async function second() {
    const cost = { emulator: 0, driver: 0 };
    for (let ms = 0; ms < 1000; ms += READ_EVERY_MS) {
      nowMs += READ_EVERY_MS;
      // Any call makes the frames that are due, so that the read only moves and checks them.
      cost.emulator += await cpuSeconds(() => emulator.list());
      cost.driver += await cpuSeconds(read);
    }
    return cost;
  }

  const costs = (await inTurns(WARM_UP_SECONDS + SECONDS, { second })).second.slice(WARM_UP_SECONDS);
  await board.close();
  return {
    emulator: median(costs.map(({ emulator }) => emulator)),
    driver: median(costs.map(({ driver }) => driver)),
  };
}
