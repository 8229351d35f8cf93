import type { RigResult } from "@rigdeck/console";
import { check, RigName } from "@rigdeck/protocol";
import { printable, printJson } from "../terminal/output.ts";

export const rigName = (text: string) => check(RigName, text.trim(), `The rig's name "${printable(text)}"`);

/** Names as separate arguments or with commas between, each once. */
export function rigNames(texts: string[]): string[] {
  return [
    ...new Set(texts.flatMap((text) => text.split(/,(?=.)/)).map((text) => rigName(text.replace(/,$/, "")))),
  ];
}

/** Tells of each rig that failed, and sets the exit code as a single failure would. */
export function reportFailures(failures: { rig: string; code: string; message: string }[]): void {
  for (const { rig, message } of failures) {
    console.error(`rigdeck: ${printable(message.includes(rig) ? message : `${rig}: ${message}`)}`);
  }
  if (failures.length > 0) process.exitCode = failures.every(({ code }) => code === "bad-value") ? 2 : 1;
}

/** Prints each rig's result, as JSON or through `show`. */
export function reportResults<Output>(
  results: RigResult<Output>[],
  json: boolean | undefined,
  show: (rig: string, output: Output) => void,
): void {
  if (json) printJson(results);
  else for (const result of results) if (result.ok) show(result.rig, result.output);
  reportFailures(results.filter((result) => !result.ok));
}
