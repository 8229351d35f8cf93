import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { connect } from "node:net";
import { createInterface } from "node:readline";
import { messageOf, RigdeckError } from "@rigdeck/protocol";
import type { Log } from "../log.ts";
import { ownAuthority } from "./addresses.ts";
import { SERVER_FILE } from "./config.ts";

const START_WITHIN_MS = 30_000;
const STOP_WITHIN_MS = 5000;
const FIRST_RESTART_MS = 200;
const LONGEST_RESTART_MS = 5000;
const PROBE_MS = 1000;
/** Counted, not timed, so that a console that was itself asleep does not blame the broker. */
const SILENT_PROBES = 10;
const onWindows = process.platform === "win32";

/**
 * Ends a process when ours ends, even by SIGKILL: a shell waits for a pipe from us to close.
 * On Windows, Node's job object already does this.
 */
function tieToThisProcess(child: ChildProcess): void {
  if (onWindows || !child.pid) return;
  const script = ["-c", 'read _; kill -9 "$0"', String(child.pid)];
  const watchdog = spawn("/bin/sh", script, { stdio: ["pipe", "ignore", "ignore"], detached: true });
  // A system without a shell is a container, whose processes all end with its first.
  watchdog.on("error", () => {});
  child.on("exit", () => watchdog.kill("SIGKILL"));
}

/** Waits for the broker to say that it is ready. If it ends first, fails with its last words. */
function untilReady(child: ChildProcess): Promise<void> {
  return new Promise((resolve, reject) => {
    let lastLine = "it gave no reason";
    const timer = setTimeout(() => child.kill("SIGKILL"), START_WITHIN_MS);
    createInterface({ input: child.stderr! }).on("line", (line) => {
      lastLine = line.replace(/^.*\[[A-Z]{3}\] /, "");
      if (lastLine !== "Server is ready") return;
      clearTimeout(timer);
      resolve();
    });
    child.on("error", (error) => {
      lastLine = error.message;
    });
    child.on("close", () => {
      clearTimeout(timer);
      reject(new RigdeckError("broker-failed", `The broker did not start: ${lastLine}.`));
    });
  });
}

/**
 * Calls `onFrozen` when the broker stops serving without ending. The system accepts connections even for
 * a frozen process, so each probe hangs up at once and waits for the broker to hang up too.
 */
function watchForFreeze(child: ChildProcess, { host, port }: BrokerLaunch, onFrozen: () => void): void {
  const ownHost = new URL(`nats://${ownAuthority(host, port)}`).hostname.replace(/[[\]]/g, "");
  let silentProbes = 0;
  const timer = setInterval(() => {
    if (silentProbes++ === SILENT_PROBES) return onFrozen();
    const probe = connect(port, ownHost).unref().resume().end();
    // It is no proof against the broker that this process cannot dial, and `close` follows.
    probe.on("error", () => {});
    probe.on("close", () => {
      silentProbes = 0;
    });
  }, PROBE_MS);
  child.on("close", () => clearInterval(timer));
}

interface BrokerLaunch {
  binary: string;
  /** Holds its configuration, its store and `nats-server.pid`. */
  folder: string;
  host: string;
  port: number;
}

/** Keeps the console's own `nats-server` running. */
export class Supervisor {
  private child?: ChildProcess;
  private restarter?: NodeJS.Timeout;
  private stopped = false;

  constructor(
    private readonly launch: BrokerLaunch,
    private readonly log: Log,
  ) {}

  async start(): Promise<void> {
    const { binary, folder, host, port } = this.launch;
    const args = [
      "--config",
      SERVER_FILE,
      "--addr",
      host,
      "--port",
      String(port),
      "--pid",
      "nats-server.pid",
    ];
    // In a group of its own it does not get the terminal's Ctrl-C, and so is there for the rigs' last events.
    const child = spawn(binary, args, {
      cwd: folder,
      stdio: ["ignore", "ignore", "pipe"],
      detached: !onWindows,
      windowsHide: true,
    });
    this.child = child;
    tieToThisProcess(child);
    await untilReady(child);
    let reason: string | undefined;
    watchForFreeze(child, this.launch, () => {
      reason = "The broker stopped answering.";
      child.kill("SIGKILL");
    });
    child.on("close", (code, signal) => {
      this.restart(reason ?? `The broker ended (${signal ?? `exit code ${code}`}).`, FIRST_RESTART_MS);
    });
  }

  async stop(): Promise<void> {
    this.stopped = true;
    clearTimeout(this.restarter);
    const { child } = this;
    if (!child?.kill()) return;
    const timer = setTimeout(() => child.kill("SIGKILL"), STOP_WITHIN_MS);
    await once(child, "exit");
    clearTimeout(timer);
  }

  private restart(reason: string, delayMs: number): void {
    if (this.stopped) return;
    this.log(`${reason} Starting it again; recordings go on meanwhile.`);
    const again = (error: unknown) =>
      this.restart(messageOf(error), Math.min(2 * delayMs, LONGEST_RESTART_MS));
    this.restarter = setTimeout(() => this.start().catch(again), delayMs);
  }
}
