import type { Command } from "commander";
import { UsageError } from "./failure.ts";

const TAKES_PATH = /<(path|file|folder|dest)>/;

const isBlank = (value: unknown) => typeof value === "string" && value.trim() === "";

/** An empty path is what a script's unset variable leaves, and would otherwise mean the current folder. */
export function refuseEmptyPaths(command: Command): void {
  const option = command.options.find(
    (option) => TAKES_PATH.test(option.flags) && isBlank(command.getOptionValue(option.attributeName())),
  );
  if (option) throw new UsageError(`${option.long} is empty: give a path.`);
  if (command.registeredArguments[0]?.name() === "path" && isBlank(command.args[0]))
    throw new UsageError("The path is empty: name a file or folder.");
}
