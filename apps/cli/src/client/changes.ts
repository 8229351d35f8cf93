import type { RigResult } from "@rigdeck/console";
import { type ActualSettings, formatCount, formatHertz, type SettingDifference } from "@rigdeck/protocol";
import { printTable } from "../terminal/output.ts";
import { reportResults } from "./results.ts";
import { showValue } from "./setting-paths.ts";

export interface ChangeOptions {
  dryRun?: boolean;
  json?: boolean;
}

export interface Change {
  revision: number;
  /** JSON drops a key whose value is undefined, so the values are optional here. */
  differences: (Pick<SettingDifference, "path"> & Partial<SettingDifference>)[];
  /** What the hardware took; absent in a dry run. */
  actual?: ActualSettings;
}

export function describeActual({ lowerHz, upperHz, dspCutoffHz }: ActualSettings): string {
  return `The chips' actual bandwidth is ${formatHertz(lowerHz)} to ${formatHertz(upperHz)}, and their DSP cutoff ${formatHertz(dspCutoffHz)}.`;
}

/** Prints what changed, or would change, on each rig. */
export function reportChanges(results: RigResult<Change>[], { dryRun, json }: ChangeOptions): void {
  reportResults(results, json, (rig, { differences, actual }) => {
    const count = formatCount(differences.length, "setting");
    console.log(
      `${rig}: ${differences.length === 0 ? "nothing to change" : `${count} ${dryRun ? "would change" : "changed"}`}`,
    );
    printTable(
      differences.map(({ path, from, to }) => [path, `${showValue(from)} → ${showValue(to)}`]),
      "  ",
    );
    if (actual && differences.some(({ path }) => path.startsWith("sampling."))) {
      console.log(`  ${describeActual(actual)}`);
    }
  });
}
