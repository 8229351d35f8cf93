import { setTimeout as sleep } from "node:timers/promises";
import { parseArgs } from "node:util";
import { type Lab, startLab } from "../support/lab.ts";
import {
  coresInUse,
  elapsedMs,
  median,
  needLinux,
  peakMegabytes,
  percentile,
  printAgainst,
  printFigure,
  printHeading,
} from "./measure.ts";
import { openViewer } from "./viewer.ts";
import { CHANNELS } from "./workload.ts";

const { values: flags } = parseArgs({ options: { rigs: { type: "string", default: "100" } } });
const FEW = 10;
const many = Number(flags.rigs);
if (!Number.isInteger(many) || many <= FEW) throw new Error(`--rigs must be a whole number above ${FEW}.`);

const VIEWERS = 20;
const WARM_UP_MS = 5000;
const SECONDS = 12;
const COMMANDS = 500;
const COMMAND_PAUSE_MS = 10;
const MIN_FRAMES_PER_SECOND = 10;

const rigName = (index: number) => `rig-${index}`;

async function addRigs(lab: Lab, from: number, to: number) {
  for (let index = from; index < to; index++) {
    await lab.addLightRig(rigName(index), { channels: CHANNELS });
    await lab.api.rig.start.mutate({ rig: rigName(index) });
  }
}

/** A marker takes the longest way: HTTP, the audit log, the broker, the rig and back, and an event into the catalog. */
async function timeCommands(lab: Lab, rigs: number) {
  const times = [];
  for (let command = 0; command < COMMANDS; command++) {
    times.push(
      await elapsedMs(() => lab.api.rig.mark.mutate({ rig: rigName(command % rigs), text: "lights off" })),
    );
    await sleep(COMMAND_PAUSE_MS);
  }
  return times;
}

async function measure(lab: Lab, rigs: number, viewers: { frames: number }[]) {
  const pids = [lab.console.pid, lab.brokerPid()];
  await sleep(WARM_UP_MS);
  for (const viewer of viewers) viewer.frames = 0;
  const [consoleCores = 0, brokerCores = 0] = await coresInUse(pids, SECONDS);
  if (viewers.some(({ frames }) => frames < MIN_FRAMES_PER_SECOND * SECONDS))
    throw new Error("A viewer got too few frames.");
  const times = await timeCommands(lab, rigs);
  const recording = (await lab.api.rigs.list.query()).filter(({ state }) => state === "recording");
  if (recording.length !== rigs) throw new Error(`Only ${recording.length} of ${rigs} rigs are recording.`);

  const cores = consoleCores + brokerCores;
  const slowMs = percentile(times, 0.99);
  const megabytes = pids.map((pid) => `${peakMegabytes(pid).toFixed(0)} MB`);
  printFigure(
    `${rigs} rigs: cores of console, broker`,
    `${consoleCores.toFixed(3)}, ${brokerCores.toFixed(3)}`,
  );
  printFigure("  CPU for each rig", `${((1000 * cores) / rigs).toFixed(2)} ms a second`);
  printFigure("  peak memory of console, broker", megabytes.join(", "));
  printFigure(
    "  command round trip",
    `${median(times).toFixed(1)} ms median, ${slowMs.toFixed(1)} ms at 99%`,
  );
  return { cores, coresPerRig: cores / rigs, slowMs };
}

printHeading(
  `One console with ${FEW} and ${many} recording rigs of ${CHANNELS} channels, and ${VIEWERS} viewers`,
  "The rigs are light: the real protocol through the real broker, with no board or files. Each viewer follows all rigs'",
  `states, and one rig's health and 32 traces. CPU from /proc over ${SECONDS} s; then ${COMMANDS} markers through the API.`,
);
needLinux("the fleet");
const lab = await startLab();
try {
  await addRigs(lab, 0, FEW);
  const viewers = [];
  for (let index = 0; index < VIEWERS; index++)
    viewers.push(await openViewer(lab, rigName(index % FEW), 1000 + index));
  const small = await measure(lab, FEW, viewers);
  await addRigs(lab, FEW, many);
  const large = await measure(lab, many, viewers);

  const furtherMs = (1000 * (large.cores - small.cores)) / (many - FEW);
  printFigure("CPU for each further rig", `${furtherMs.toFixed(2)} ms a second`);
  const growth = large.coresPerRig / small.coresPerRig;
  printAgainst(`${many} rigs: CPU for each, beside that with ${FEW}`, growth, { atMost: 1, unit: "times" });
  printAgainst(`${many} rigs: console and broker`, large.cores, { atMost: 0.5, unit: "cores" });
  printAgainst(`${many} rigs: command round trip at 99%`, large.slowMs, { atMost: 50, unit: "ms" });
} finally {
  await lab.close();
}
