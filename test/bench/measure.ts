import { availableParallelism, cpus, totalmem } from "node:os";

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
  const seconds = [];
  for (let run = 0; run < runs; run++) seconds.push(await cpuSeconds(work));
  return seconds.sort((a, b) => a - b)[runs >> 1]!;
}

/** Heads a benchmark's output with what it measures and the computer that it ran on. */
export function printHeading(title: string) {
  const memory = `${Math.round(totalmem() / 2 ** 30)} GiB`;
  const system = `${process.platform} ${process.arch}, Node ${process.versions.node}`;
  console.log(`\n${title}\n${cpus()[0]?.model}, ${availableParallelism()} cores, ${memory}, ${system}\n`);
}

export function printFigure(label: string, figure: string) {
  console.log(`  ${label.padEnd(62)}${figure}`);
}
