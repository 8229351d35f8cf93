// `npm run drill`: see docs/reliability.md.
import { cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { printFigure, printHeading } from "../bench/measure.ts";
import { type Lab, startLab } from "../support/lab.ts";
import { checkAll } from "./checker/check.ts";
import { recordAcross, recordFast } from "./endurance.ts";
import { soak } from "./soak.ts";
import { runStorm } from "./storm.ts";

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    seed: { type: "string", default: "1" },
    faults: { type: "string", default: "500" },
    minutes: { type: "string", default: "30" },
    keep: { type: "string" },
  },
});

function tally(names: string[]): string {
  const kinds = [...new Set(names)].sort();
  return kinds.map((kind) => `${names.filter((name) => name === kind).length} ${kind}`).join(", ");
}

async function inLab(work: (lab: Lab) => Promise<string[]>) {
  const lab = await startLab();
  return work(lab).finally(lab.close);
}

function summarize(label: string, { files, samples, breaches }: Awaited<ReturnType<typeof recordFast>>) {
  printFigure(label, `${samples.toLocaleString("en")} samples a channel in ${files} files`);
  return breaches;
}

const PARTS: Record<string, () => Promise<string[]>> = {
  faults: () =>
    inLab(async (lab) => {
      const struck: string[] = [];
      const evidence = await runStorm(lab, Number(flags.seed), Number(flags.faults), ({ kind }) => {
        if (struck.push(kind) % 50 === 0) console.error(`  ${struck.length} faults so far`);
      });
      const { catalog, alerts } = evidence;
      const count = (of: (session: (typeof catalog)[number]) => unknown[]) => catalog.flatMap(of).length;
      console.log(`  ${struck.length} faults from seed ${flags.seed}: ${tally(struck)}`);
      console.log(`  ${catalog.length} sessions: ${tally(catalog.map(({ status }) => status))}`);
      const files = count(({ recordings }) => recordings.flatMap(({ files }) => files));
      const [gaps, events] = [count(({ gaps }) => gaps), count(({ events }) => events)];
      console.log(`  ${files} files, ${gaps} gaps, ${events} events, ${alerts.length} alerts`);
      if (flags.keep) {
        cpSync(lab.folder, flags.keep, { recursive: true, filter: (path) => !path.endsWith(".sock") });
        writeFileSync(join(flags.keep, "evidence.json"), JSON.stringify(evidence));
      }
      return checkAll(evidence).map(({ rule, what }) => `rule ${rule}: ${what}`);
    }),
  wraps: async () => [
    ...summarize("across 2^31, at 19.9 h", await recordAcross(2 ** 31)),
    ...summarize("across 2^32, at 39.8 h", await recordAcross(2 ** 32)),
  ],
  night: async () => summarize("12 hours of 16 channels at 30 kS/s", await recordFast(12 * 3600)),
  soak: () =>
    inLab(async (lab) => {
      const result = await soak(lab, 60 * Number(flags.minutes));
      for (const figure of result.figures) console.log(`  ${figure}`);
      return summarize(`${flags.minutes} minutes of 256 channels in real time`, result);
    }),
};

const chosen = positionals.length > 0 ? positionals : ["faults", "wraps"];
const unknown = chosen.find((name) => !Object.hasOwn(PARTS, name));
if (unknown) {
  console.error(`The drill has no part "${unknown}": choose among ${Object.keys(PARTS).join(", ")}.`);
  process.exit(2);
}
for (const name of chosen) {
  printHeading(`Drill: ${name}, on emulated boards`);
  const breaches = await PARTS[name]();
  console.log(
    breaches.length > 0 ? breaches.map((breach) => `  BROKEN ${breach}`).join("\n") : "  No rule is broken.",
  );
  if (breaches.length > 0) process.exitCode = 1;
}
