import { statSync } from "node:fs";
import { findRecordings, openRecording } from "@rigdeck/formats";
import {
  elapsedMs,
  inTemporaryFolder,
  inTurns,
  median,
  medianCpuSeconds,
  printAgainst,
  printFigure,
  printHeading,
} from "./measure.ts";
import { findPeer, runPeer } from "./peers.ts";
import { WORKLOAD, writeNoise, writePieces } from "./workload.ts";

const PIECES = 2000;

const medianMs = async (work: () => unknown) =>
  median((await inTurns(5, { work: () => elapsedMs(work) })).work);

printHeading(`Reading ${WORKLOAD}`, "From the system's cache; medians.");
await inTemporaryFolder(async (folder) => {
  const large = writeNoise(folder, "large", 1e9);
  const megabytes = statSync(large).size / 1e6;
  const openMs = await medianMs(() => openRecording(large));
  printFigure(`opening ${Math.round(megabytes)} MB`, `${openMs.toFixed(1)} ms`);
  const neo = findPeer("Neo");
  const neoMs = neo ? 1000 * runPeer("neo_open.py", large) : undefined;
  if (neoMs) printFigure(`the same in ${neo}`, `${neoMs.toFixed(1)} ms`);
  printAgainst("opening: time beside Neo's", neoMs && openMs / neoMs, { atMost: 0.1, unit: "times" });

  const recording = await openRecording(large);
  const streamSeconds = await medianCpuSeconds(async () => {
    for await (const _chunk of recording.chunks());
  }, 3);
  printFigure(
    "streaming it as sample-major int16",
    `${Math.round(megabytes / streamSeconds)} MB per CPU second`,
  );
});

await inTemporaryFolder(async (folder) => {
  writePieces(folder, PIECES);
  const perSecond = (1000 * PIECES) / (await medianMs(() => findRecordings(folder)));
  printAgainst(`finding and joining ${PIECES} pieces`, perSecond, { atLeast: 500, unit: "a second" });
});
