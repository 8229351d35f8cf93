import { once } from "node:events";
import { join, resolve } from "node:path";
import { inspect } from "node:util";
import { version } from "../../../../package.json";
import { interruptSignal } from "../terminal/interrupt.ts";
import { LogFile } from "./log-file.ts";

const LAST_WORDS_MS = 2000;

/** A parent that started this with a channel, as the demo does, ends it by closing that or by dying. */
function parentGone(): Promise<unknown> {
  if (process.send && !process.connected) return Promise.resolve();
  const gone = once(process, "disconnect");
  process.channel?.unref();
  return gone;
}

/** Starts a console or an agent, runs it until it is asked to end, and closes it, with a log of all that. */
export async function runUntilEnded(
  name: "console" | "agent",
  flags: { data: string; logs?: string },
  start: (log: LogFile) => Promise<{ close(): Promise<void> }>,
): Promise<void> {
  const askedToEnd = Promise.race([once(interruptSignal(), "abort"), parentGone()]);
  // Whoever reads the terminal may go away; the recording must not.
  process.stderr.on("error", () => {});
  const log = new LogFile(resolve(flags.logs ?? join(flags.data, "logs")), name);
  log.write({ level: "info", message: `The ${name} starts.`, version, pid: process.pid });

  const running = await start(log);
  log.open();
  process.once("uncaughtException", (error) => {
    console.error(error);
    log.write({ level: "error", message: `The ${name} crashed.`, error: inspect(error) });
    void log.close().finally(() => process.exit(1));
  });
  try {
    await askedToEnd;
    await running.close();
    log.write({ level: "info", message: `The ${name} was shut down.` });
  } finally {
    await log.close();
    // Whatever a library has left running must not keep a service from restarting.
    setTimeout(() => process.exit(), LAST_WORDS_MS).unref();
  }
}
