import { spawnSync } from "node:child_process";
import { rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { hashFile } from "@rigdeck/formats";
import {
  inTemporaryFolder,
  inTurns,
  median,
  plainEnvironment,
  printAgainst,
  printFigure,
  printHeading,
} from "./measure.ts";
import { findPeer, runPeer } from "./peers.ts";
import { rigdeckBin, WORKLOAD, writeNoise } from "./workload.ts";

const { values: flags } = parseArgs({
  options: {
    gigabytes: { type: "string", default: "1" },
    rounds: { type: "string", default: "5" },
    /** Leaves out the peers, for measuring memory on a large file. */
    alone: { type: "boolean", default: false },
  },
});
const [gigabytes, rounds] = [Number(flags.gigabytes), Number(flags.rounds)];
if (!(gigabytes > 0 && rounds >= 1)) throw new Error("--gigabytes and --rounds must be numbers above 0.");

const REPORT_USAGE = `process.on("exit", () => {
  const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage();
  console.error(JSON.stringify({ cpuSeconds: (userCPUTime + systemCPUTime) / 1e6, peakBytes: 1024 * maxRSS }));
})`;

interface Run {
  seconds: number;
  cpuSeconds?: number;
  peakBytes?: number;
}

/** A program may add figures of its own, as a line of JSON on standard error. */
function time(command: string, ...args: string[]): Run {
  const start = performance.now();
  const { status, stderr } = spawnSync(command, args, { encoding: "utf8", env: plainEnvironment });
  const seconds = (performance.now() - start) / 1000;
  if (status !== 0) throw new Error(`${command} failed: ${stderr}`);
  return { seconds, ...JSON.parse(/^\{.*/m.exec(stderr)?.[0] ?? "{}") };
}

function timeRigdeck(source: string, out: string) {
  const usage = `--import=data:text/javascript,${encodeURIComponent(REPORT_USAGE)}`;
  return time(process.execPath, usage, rigdeckBin, "export", source, "--to", "raw", "--out", out, "--force");
}

function report(label: string, runs: Run[], bytes: number) {
  const [seconds, cpuSeconds, peakBytes] = (["seconds", "cpuSeconds", "peakBytes"] as const).map((figure) =>
    median(runs.map((run) => run[figure] ?? 0)),
  ) as [number, number, number];
  const usage = cpuSeconds
    ? `, ${cpuSeconds.toFixed(2)} CPU s, ${(peakBytes / 1e6).toFixed(0)} MB at most`
    : "";
  printFigure(label, `${seconds.toFixed(2)} s, ${(bytes / 1e6 / seconds).toFixed(0)} MB/s${usage}`);
  return { seconds, cpuSeconds };
}

printHeading(
  `\`rigdeck export --to raw\`: ${gigabytes} GB of ${WORKLOAD}`,
  `From and to the system's cache; medians of ${rounds} runs in turns. Rigdeck's start-up counts, Python's and Neo's do not.`,
);
await inTemporaryFolder(async (folder) => {
  const source = writeNoise(folder, "source", gigabytes * 1e9);
  const { size } = statSync(source);
  const out = join(folder, "out.dat");
  const neo = flags.alone ? undefined : findPeer("Neo");
  const hashes = new Map<string, string>();
  const contestant = (name: string, run: () => Run) => ({
    async [name]() {
      const result = run();
      if (name !== "cp" && !hashes.has(name)) hashes.set(name, await hashFile(out));
      rmSync(out);
      return result;
    },
  });
  const runs = await inTurns(rounds, {
    ...contestant("rigdeck", () => timeRigdeck(source, out)),
    ...(neo && contestant("neo", () => runPeer("neo_export.py", source, out))),
    ...(!flags.alone && process.platform !== "win32" && contestant("cp", () => time("cp", source, out))),
  });
  if (new Set(hashes.values()).size > 1) throw new Error("Rigdeck and Neo wrote different samples.");

  const ours = report("rigdeck", runs.rigdeck!, size);
  const theirs = neo ? report(`${neo}, which writes the same bytes`, runs.neo!, size) : undefined;
  if (runs.cp) {
    const copy = report("cp", runs.cp, size);
    printFigure("time beside cp's", `${(ours.seconds / copy.seconds).toFixed(2)} times`);
  }
  const target = { atLeast: 8, unit: "times" };
  printAgainst("export: speed beside Neo's, by wall time", theirs && theirs.seconds / ours.seconds, target);
  printAgainst("export: speed beside Neo's, by CPU", theirs && theirs.cpuSeconds / ours.cpuSeconds, target);
});
