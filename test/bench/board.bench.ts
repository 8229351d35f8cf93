// CPU seconds per second of 256 channels at 30 kS/s: the emulator with each signal, and the driver's read path.
// Run with `npx tsx test/bench/board.bench.ts`.
import { Board, EmulatedBoard, emulatedHeadstages } from "@rigdeck/smartbox";

const READ_EVERY_MS = 20;
const WARM_UP_SECONDS = 2;
const ROUND_SECONDS = 2;
const ROUNDS = 5;

function cpuSeconds() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

async function measure(kind: "counter" | "neural") {
  let nowMs = 0;
  const clock = {
    now: () => nowMs,
    async sleep(milliseconds: number) {
      nowMs += milliseconds;
    },
  };
  const emulator = new EmulatedBoard({ headstages: emulatedHeadstages(256), signal: { kind }, clock });
  const board = await Board.open(await emulator.open(), { clock });
  await board.configure({ sampleRateHz: 30_000 });
  const run = await board.start();

  async function round(seconds: number) {
    const cost = { emulator: 0, driver: 0 };
    for (let read = 0; read < (1000 * seconds) / READ_EVERY_MS; read++) {
      nowMs += READ_EVERY_MS;
      const start = cpuSeconds();
      await emulator.list(); // makes the frames that are due, so that the read only moves and checks them
      const made = cpuSeconds();
      const { stretches, gaps } = await run.read();
      cost.emulator += (made - start) / seconds;
      cost.driver += (cpuSeconds() - made) / seconds;
      if (stretches.length !== 1 || gaps.length > 0) throw new Error("The run was not continuous.");
    }
    return cost;
  }

  await round(WARM_UP_SECONDS);
  const rounds = [];
  for (let index = 0; index < ROUNDS; index++) rounds.push(await round(ROUND_SECONDS));
  await board.close();
  const median = (values: number[]) => values.toSorted((a, b) => a - b)[ROUNDS >> 1]!.toFixed(4);
  return {
    emulator: median(rounds.map((cost) => cost.emulator)),
    "driver's read, with the pipe's copy": median(rounds.map((cost) => cost.driver)),
  };
}

console.log(`CPU seconds per second of 256 channels at 30 kS/s, median of ${ROUNDS} rounds`);
console.table({ counter: await measure("counter"), neural: await measure("neural") });
