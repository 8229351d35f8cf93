// `npm run bench`: runs the benchmarks beside this file, each in a process of its own, and sums up their targets.
import { fork } from "node:child_process";
import { once } from "node:events";
import { readdirSync } from "node:fs";
import { loadavg } from "node:os";
import { join } from "node:path";
import { describeMachine, printFigure, printHeading } from "./measure.ts";

const SUFFIX = ".bench.ts";
const USUAL = ["filters", "agent", "recording", "export", "fleet", "inspect"];
const OTHERS = readdirSync(import.meta.dirname)
  .filter((file) => file.endsWith(SUFFIX))
  .map((file) => file.slice(0, -SUFFIX.length))
  .filter((name) => !USUAL.includes(name));
const ALL = [...USUAL, ...OTHERS];
/** Above this load, other programs disturb the figures. */
const QUIET_LOAD = 1;

const USAGE = `Usage: npm run bench [-- NAME... | all | NAME --FLAG...]
  By default: ${USUAL.join(", ")}
  By name:    ${OTHERS.join(", ")}
docs/performance.md says what each measures, and lists their flags.`;

function refuse(reason: string): never {
  console.error(`${reason}\n${USAGE}`);
  process.exit(2);
}

function choose(args: string[]) {
  const firstFlag = args.findIndex((arg) => arg.startsWith("-"));
  const [asked, flags] = firstFlag < 0 ? [args, []] : [args.slice(0, firstFlag), args.slice(firstFlag)];
  const unknown = asked.find((name) => name !== "all" && !ALL.includes(name));
  if (unknown !== undefined) refuse(`There is no benchmark named "${unknown}".`);
  const names = asked.includes("all") ? ALL : asked.length > 0 ? [...new Set(asked)] : USUAL;
  if (flags.length > 0 && names.length > 1)
    refuse("Flags belong to one benchmark: put its name before them.");
  return { names, flags };
}

if (process.argv.includes("--help")) {
  console.log(USAGE);
  process.exit();
}
const { names, flags } = choose(process.argv.slice(2));
const load = loadavg()[0]!;
console.log(`${describeMachine()}\nEvery board and rig is emulated.`);
if (load > QUIET_LOAD)
  console.log(`This computer is busy (load ${load.toFixed(1)}), so the figures will be off.`);

const summary: { label: string; figure: string }[] = [];
for (const name of names) {
  const child = fork(join(import.meta.dirname, name + SUFFIX), flags);
  // tsx sends messages of its own on this channel.
  child.on("message", (row: (typeof summary)[number]) => row.figure && summary.push(row));
  const [code, signal] = await once(child, "close");
  if (code === 0) continue;
  summary.push({ label: name, figure: `FAILED (${signal ?? `exit code ${code}`}): see its output above` });
  process.exitCode = 1;
}

if (names.length > 1 && summary.length > 0) {
  printHeading("Summary", describeMachine());
  for (const { label, figure } of summary) printFigure(label, figure);
}
