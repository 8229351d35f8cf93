import { spawn } from "node:child_process";
import { once } from "node:events";
import { join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { LogFile } from "../operation/log-file.ts";
import { interruptSignal } from "../terminal/interrupt.ts";
import type { Invocation } from "./install.ts";

const RESTART_MS = 1000;
const LAST_WORDS_LENGTH = 2000;

/** Runs the command once, and tells how it ended. */
async function runOnce({ kind, args }: Invocation, signal: AbortSignal) {
  // Windows ends a task by killing this process. A detached child outlives that, finds its channel closed,
  // and shuts down cleanly.
  const child = spawn(process.execPath, [process.argv[1]!, kind, ...args], {
    stdio: ["ignore", "inherit", "pipe", "ipc"],
    detached: true,
    windowsHide: true,
  });
  let lastWords = "";
  const stderr = child.stderr!.setEncoding("utf8").on("data", (text: string) => {
    process.stderr.write(text);
    lastWords = (lastWords + text).slice(-LAST_WORDS_LENGTH);
  });
  const end = () => child.connected && child.disconnect();
  signal.addEventListener("abort", end);
  await Promise.all([once(child, "exit"), once(stderr, "close")]);
  signal.removeEventListener("abort", end);
  return { ending: child.signalCode ?? `exit code ${child.exitCode}`, lastWords: lastWords.trim() };
}

/** Starts the command again whenever it ends, until this process is asked to end. */
export async function keepRunning(invocation: Invocation): Promise<void> {
  const signal = interruptSignal();
  const { kind, flags } = invocation;
  // Without a terminal, this is the only place where the reason for a failed start is seen.
  const log = new LogFile(resolve(flags.logs ?? join(flags.data, "logs")), "service");
  log.open();
  process.stderr.on("error", () => {});
  while (!signal.aborted) {
    const { ending, lastWords } = await runOnce(invocation, signal);
    if (signal.aborted) break;
    log.write({ level: "error", message: `The ${kind} ended (${ending}), and is started again.`, lastWords });
    await sleep(RESTART_MS);
  }
  await log.close();
}
