import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { availableParallelism, cpus, tmpdir, totalmem } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

const LABEL_WIDTH = 62;
const TICKS_PER_SECOND = 100;

export const percentile = (values: number[], part: number) =>
  values.toSorted((a, b) => a - b)[Math.round(part * (values.length - 1))]!;

export const median = (values: number[]) => percentile(values, 0.5);

export async function elapsedMs(work: () => unknown) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** CPU seconds that this process, all threads counted, spends on `work`. */
export async function cpuSeconds(work: () => unknown) {
  const before = process.cpuUsage();
  await work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1e6;
}

/** The median CPU seconds of several runs, after one that warms the compiler up. */
export async function medianCpuSeconds(work: () => unknown, runs = 5) {
  await work();
  return median((await inTurns(runs, { work: () => cpuSeconds(work) })).work);
}

/** Gathers each job's results over several rounds. They take turns, so that a busy moment slows them all alike. */
export async function inTurns<Name extends string, Result>(
  rounds: number,
  jobs: Record<Name, () => Result | Promise<Result>>,
) {
  const names = Object.keys(jobs) as Name[];
  const results = Object.fromEntries(names.map((name) => [name, [] as Result[]]));
  for (let round = 0; round < rounds; round++) {
    for (const name of names) results[name]!.push(await jobs[name]());
  }
  return results as Record<Name, Result[]>;
}

/** The cores that each of some other processes, all threads counted, keeps busy for the next seconds. Linux only. */
export async function coresInUse(pids: number[], seconds: number) {
  const usedSeconds = (pid: number) => {
    const fields = readFileSync(`/proc/${pid}/stat`, "utf8").split(") ")[1]!.split(" ");
    return (Number(fields[11]) + Number(fields[12])) / TICKS_PER_SECOND;
  };
  const before = pids.map(usedSeconds);
  const passedSeconds = (await elapsedMs(() => sleep(1000 * seconds))) / 1000;
  return pids.map((pid, index) => (usedSeconds(pid) - before[index]!) / passedSeconds);
}

/** The most memory that another process has had resident. Linux only. */
export function peakMegabytes(pid: number) {
  return (1024 * Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))![1])) / 1e6;
}

/** Lends a temporary folder, and removes it also after Ctrl-C, since it may hold gigabytes. */
export async function inTemporaryFolder<Result>(work: (folder: string) => Result | Promise<Result>) {
  const folder = mkdtempSync(join(tmpdir(), "rigdeck-bench-"));
  const remove = () => rmSync(folder, { recursive: true, force: true });
  const interrupt = () => {
    remove();
    process.exit(130);
  };
  process.on("SIGINT", interrupt);
  try {
    return await work(folder);
  } finally {
    process.off("SIGINT", interrupt);
    remove();
  }
}

/** For timing whole Node processes. Extra certificates are parsed at each start, which would treble `node -e 0`. */
export const plainEnvironment = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };

export function describeMachine() {
  const memory = `${Math.round(totalmem() / 2 ** 30)} GiB`;
  const system = `${process.platform} ${process.arch}, Node ${process.versions.node}`;
  return `${cpus()[0]?.model}, ${availableParallelism()} cores, ${memory}, ${system}`;
}

/** Heads a benchmark's output with what it measures, and how. */
export function printHeading(title: string, ...method: string[]) {
  console.log(["", title, ...method, ""].join("\n"));
}

export function printFigure(label: string, figure: string) {
  console.log(`  ${label.padEnd(LABEL_WIDTH)}${figure}`);
}

export type Target = { unit: string } & ({ atLeast: number } | { atMost: number });

/** Prints a figure with its target, and hands it to the runner's summary. `undefined`: it could not be measured. */
export function printAgainst(label: string, value: number | undefined, target: Target) {
  const [bound, isMet] =
    "atLeast" in target
      ? [`at least ${target.atLeast}`, Number(value) >= target.atLeast]
      : [`at most ${target.atMost}`, Number(value) <= target.atMost];
  const [shown, verdict] =
    value === undefined
      ? ["not measured", ""]
      : [`${Number(value.toPrecision(3))} ${target.unit}`, isMet ? "met" : "MISSED"];
  const figure = `${shown.padEnd(18)}${`target: ${bound}`.padEnd(23)}${verdict}`.trimEnd();
  printFigure(label, figure);
  process.send?.({ label, figure });
}

/** Ends a benchmark that reads other processes' figures from /proc, where there is none. */
export function needLinux(label: string) {
  if (process.platform === "linux") return;
  const figure = "not measured: this needs Linux";
  printFigure(label, figure);
  process.send?.({ label, figure });
  process.exit();
}
