import { CommanderError } from "commander";

/** Wrong usage of a command: exit 2. Errors of the packages with the code `bad-value` count too. */
export class UsageError extends Error {
  readonly code = "bad-value";
}

/** Says what went wrong in one sentence (with the stack under RIGDECK_DEBUG) and gives the exit code. */
export function exitCodeAfter(error: unknown): number {
  // Commander has printed its own message, or the help.
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  if (process.env.RIGDECK_DEBUG) console.error(error);
  console.error(`rigdeck: ${error instanceof Error ? error.message : String(error)}`);
  return error instanceof Error && "code" in error && error.code === "bad-value" ? 2 : 1;
}
