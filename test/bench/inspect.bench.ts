import { execFileSync } from "node:child_process";
import {
  elapsedMs,
  inTemporaryFolder,
  inTurns,
  median,
  plainEnvironment,
  printAgainst,
  printFigure,
  printHeading,
} from "./measure.ts";
import { rigdeckBin, writeNoise } from "./workload.ts";

const ROUNDS = 41;

const timeNode = (...args: string[]) =>
  elapsedMs(() => execFileSync(process.execPath, args, { env: plainEnvironment }));

printHeading(
  "`rigdeck inspect` on a small file",
  `Wall time of the whole process; medians of ${ROUNDS} runs in turns.`,
);
await inTemporaryFolder(async (folder) => {
  const small = writeNoise(folder, "small", 300_000);
  const { bare, inspect } = await inTurns(ROUNDS, {
    bare: () => timeNode("-e", "0"),
    inspect: () => timeNode(rigdeckBin, "inspect", small),
  });
  printFigure("rigdeck inspect", `${median(inspect).toFixed(1)} ms`);
  printFigure("node -e 0", `${median(bare).toFixed(1)} ms`);
  printAgainst("inspect: time beside node -e 0", median(inspect) / median(bare), {
    atMost: 3,
    unit: "times",
  });
});
