import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { RigdeckError } from "@rigdeck/protocol";

/** Time to write out its backlog and close its files. */
const STOP_WITHIN_MS = 30_000;

/** One of the demo's agents, as a process that ends with the demo however that ends. */
export class DemoRig {
  /** Fails, with the agent's own words, if it ends. */
  readonly failure: Promise<never>;
  private readonly child: ChildProcess;
  private readonly exited: Promise<unknown>;
  private heldBack: string[] | undefined = [];

  constructor(
    readonly name: string,
    agentArguments: string[],
  ) {
    const command = [process.argv[1]!, "agent", ...agentArguments, "--json"];
    this.child = spawn(process.execPath, command, { stdio: ["ignore", "ignore", "pipe", "ipc"] });
    const lines = createInterface({ input: this.child.stderr! }).on("line", (line) => this.hear(line));
    // Node emits no `close` for a child whose IPC channel the parent has closed.
    this.exited = Promise.all([once(this.child, "exit"), once(lines, "close")]);
    this.failure = this.exited.then(() => {
      const reason = this.heldBack?.at(-1) ?? `${name} ended before it was online.`;
      throw new RigdeckError(this.child.exitCode === 2 ? "bad-value" : "rig-failed", reason);
    });
    // Once the demo runs, a rig that ends just shows as offline.
    this.failure.catch(() => {});
  }

  /** From now on its messages are shown. Until then, a mistake common to all rigs is told once. */
  showMessages(): void {
    const lines = this.heldBack ?? [];
    this.heldBack = undefined;
    for (const line of lines) this.hear(line);
  }

  /** Closing the channel asks it to end cleanly, which on Windows no signal can. */
  async stop(): Promise<void> {
    if (this.child.connected) this.child.disconnect();
    const timer = setTimeout(() => this.child.kill("SIGKILL"), STOP_WITHIN_MS);
    await this.exited;
    clearTimeout(timer);
  }

  private hear(line: string): void {
    const text = line.replace(/^rigdeck: /, "");
    if (this.heldBack) this.heldBack.push(text);
    else console.error(`${this.name}: ${text}`);
  }
}
