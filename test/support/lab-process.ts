import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { spawnRigdeck } from "./rigdeck.ts";

const READY_WITHIN_MS = 60_000;
const STOP_WITHIN_MS = 20_000;

export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), "rigdeck-lab-"));
  return { folder, remove: () => rmSync(folder, { recursive: true, force: true, maxRetries: 3 }) };
}

/** A long-running `rigdeck` command that prints one JSON line when ready, and can be started again. */
export class LabProcess {
  private running?: ReturnType<typeof spawnRigdeck>;

  constructor(private readonly args: string[]) {}

  get pid() {
    return this.running!.child.pid!;
  }

  get stderr() {
    return this.running?.output.stderr ?? "";
  }

  /** Gives the JSON line. */
  async start(moreArgs: string[] = []) {
    const running = spawnRigdeck([...this.args, ...moreArgs, "--json"]);
    this.running = running;
    const { child, output, ended } = running;
    const timer = setTimeout(() => child.kill("SIGKILL"), READY_WITHIN_MS);
    const line = await new Promise<string>((resolve, reject) => {
      child.stdout.on("data", () => output.stdout.includes("\n") && resolve(output.stdout.split("\n")[0]!));
      ended.then(({ code }) =>
        reject(new Error(`rigdeck ${this.args[0]} ended (${code}): ${output.stderr}`)),
      );
    }).finally(() => clearTimeout(timer));
    return JSON.parse(line);
  }

  kill() {
    return this.end("SIGKILL");
  }

  /** As Ctrl-C does. Gives the exit code and the output. */
  stop() {
    return this.end("SIGINT");
  }

  private async end(signal: NodeJS.Signals) {
    const { child, ended } = this.running!;
    child.kill(signal);
    // A test may have frozen it.
    child.kill("SIGCONT");
    const timer = setTimeout(() => child.kill("SIGKILL"), STOP_WITHIN_MS);
    return ended.finally(() => clearTimeout(timer));
  }
}
