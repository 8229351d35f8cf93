import { program } from "./program.ts";
import { exitCodeAfter } from "./terminal/failure.ts";

// `rigdeck sessions | head` closes the pipe early, which is no failure.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
});

await program.parseAsync().catch((error: unknown) => {
  process.exitCode = exitCodeAfter(error);
});
