// How far alignment is from the truth over a simulated hour, on emulated boards whose clocks are 50 ppm apart.
// It writes 4 GB to the temporary folder.
import { parseArgs } from "node:util";
import { alignSessions } from "@rigdeck/formats";
import {
  alignmentErrorSeconds,
  fitErrorMs,
  recordGroup,
} from "../../apps/rig-agent/src/testing/simulated-group.ts";
import { inTemporaryFolder, printFigure, printHeading } from "./measure.ts";

const { values: flags } = parseArgs({
  options: { rate: { type: "string", default: "30000" }, minutes: { type: "string", default: "60" } },
});
const [rateHz, minutes] = [Number(flags.rate), Number(flags.minutes)];
if (!(rateHz > 0 && minutes > 0)) throw new Error("--rate and --minutes must be numbers above 0.");

const ms = (seconds: number) => `${(1000 * seconds).toPrecision(3)} ms`;

printHeading(`Alignment over ${minutes} simulated minutes at ${rateHz} S/s, boards 50 ppm apart`);
await inTemporaryFolder(async (folder) => {
  const rigs = await recordGroup(folder, 60 * minutes, [
    { name: "sender", rateHz, boardPpm: -20, computerPpm: 35, sync: { sendLine: 8 } },
    { name: "wired", rateHz, boardPpm: 30, computerPpm: -15, lateSeconds: 0.4, sync: { receiveLine: 0 } },
    { name: "unwired", rateHz, boardPpm: 30, computerPpm: 60, computerAheadMs: 4000, outMs: 3 },
  ]);
  for (const { rig: name, ...alignment } of (await alignSessions([folder])).alignments) {
    const error = alignmentErrorSeconds(
      alignment,
      rigs.find((rig) => rig.name === name),
      rigs[0],
    );
    const how = alignment.approximate ? "by clocks" : `by ${alignment.pulsesMatched} pulses`;
    printFigure(`${name}, ${how}: true error`, `${ms(error)} (${(error * rateHz).toPrecision(2)} samples)`);
    printFigure(`${name}: stated bound`, ms(alignment.errorSeconds!));
    printFigure(`${name}: drift`, `${alignment.driftPpm.toFixed(4)} ppm`);
    if (error > (alignment.approximate ? alignment.errorSeconds! : 1 / rateHz)) process.exitCode = 1;
  }
  for (const rig of rigs) {
    const [errorMs, boundMs] = [fitErrorMs(rig), rig.session.recordings[0].clockFit.errorMs];
    printFigure(
      `${rig.name}, fit to UTC: true error, stated bound`,
      `${ms(errorMs / 1000)}, ${ms(boundMs / 1000)}`,
    );
    if (errorMs > boundMs) process.exitCode = 1;
  }
});
