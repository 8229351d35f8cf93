import { resolve } from "node:path";
import { repair } from "@rigdeck/formats";
import { formatCount } from "@rigdeck/protocol";
import { interruptSignal } from "../terminal/interrupt.ts";
import { printable, printJson, warn } from "../terminal/output.ts";
import { Progress } from "../terminal/progress.ts";

export async function repairPath(
  path: string,
  { out, json }: { out: string; json?: boolean },
): Promise<void> {
  const progress = new Progress("Repairing");
  const options = { signal: interruptSignal(), onProgress: (fraction: number) => progress.update(fraction) };
  const result = await repair(path, out, options).finally(() => progress.clear());
  if (json) return printJson(result);
  for (const warning of result.warnings) warn(warning);
  console.log(
    `Wrote ${formatCount(result.samples, "sample")} in ${formatCount(result.pieces.length, "piece")} to ${printable(resolve(out))}`,
  );
  console.log(result.leftOut.length === 0 ? "Nothing was left out." : "Left out:");
  for (const loss of result.leftOut) console.log(`  ${printable(loss)}`);
}
