import { readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Lab } from "../support/lab.ts";
import { spawnRigdeck } from "../support/rigdeck.ts";
import { BOARD_FAULTS, type RigFault } from "./fault-plan.ts";

export const RATE_HZ = 5000;
const CHANNELS = 16;
/** The least that the agent takes, so that a stalled disk overflows it. */
const BUFFER_SECONDS = 2;
const START_UP_SECONDS = 1;

export interface RigRole {
  name: string;
  /** With one, faults of the disk spare the agent's own folder; without, everything is on the faulty disk. */
  hasSpareDisk: boolean;
}

/** A real agent on the counter signal, on a computer and a board that can be made to fail. */
export class DrillRig {
  readonly dataFolder: string;
  readonly sessionFolders: string[];
  /** The exits that the drill did not cause. */
  readonly crashes: string[] = [];
  private running!: ReturnType<typeof spawnRigdeck>;
  private computer: { disk: string; folder: string; clockOffsetMs: number };

  constructor(
    private readonly lab: Lab,
    readonly role: RigRole,
  ) {
    this.dataFolder = join(lab.folder, role.name, "data");
    const disks = role.hasSpareDisk ? ["../main", "../spare"] : ["sessions"];
    this.sessionFolders = disks.map((disk) => join(this.dataFolder, disk));
    const folder = role.hasSpareDisk ? this.sessionFolders[0]! : this.dataFolder;
    this.computer = { disk: "fine", folder, clockOffsetMs: 0 };
    this.change({});
  }

  /** Joins the lab, and from then on reaches its broker at this address. */
  async join(brokerUrl: string): Promise<void> {
    const { name } = this.role;
    this.spawn(["--join", (await this.lab.api.rigs.add.mutate({ name })).joinToken]);
    await this.lab.untilOnline(name);
    await this.end("SIGINT");
    const path = join(this.dataFolder, "identity.json");
    writeFileSync(
      path,
      JSON.stringify({ ...JSON.parse(readFileSync(path, "utf8")), brokerUrls: [brokerUrl] }),
    );
  }

  /** The emulator learns of its faults at the start, so it is given those up to the next kill. */
  start(coming: RigFault[], nowSeconds: number): void {
    const nextKill = coming.findIndex(({ kind }) => kind === "kill-agent");
    const flags = coming
      .slice(0, nextKill < 0 ? undefined : nextKill)
      .filter(({ kind }) => (BOARD_FAULTS as readonly string[]).includes(kind))
      .flatMap(({ kind, atSeconds, forSeconds, luck }) => {
        const at = Math.max(0.1, atSeconds - nowSeconds - START_UP_SECONDS).toFixed(2);
        const lasts = kind === "unplug" || kind === "silence" ? `,for=${forSeconds.toFixed(2)}s` : "";
        const bytes = kind === "lost-bytes" ? `,bytes=${2 * Math.ceil(20_000 ** luck)}` : "";
        return ["--fault", `${kind}:at=${at}s${lasts}${bytes}`];
      });
    this.spawn(flags);
  }

  /** Begins a fault of the computer, and gives what ends it. `later` are this rig's faults after it. */
  strike({ kind, atSeconds, forSeconds, luck }: RigFault, later: RigFault[]): () => unknown {
    switch (kind) {
      case "kill-agent": {
        const ended = this.end("SIGKILL");
        return () => ended.then(() => this.start(later, atSeconds + forSeconds));
      }
      case "freeze-agent":
        this.running.child.kill("SIGSTOP");
        return () => this.running.child.kill("SIGCONT");
      case "full-disk":
      case "stalled-disk":
        this.change({ disk: kind === "full-disk" ? "full" : "stalled" });
        return () => this.change({ disk: "fine" });
      case "clock-step":
        // Every other step puts the clock right again.
        this.change({ clockOffsetMs: this.computer.clockOffsetMs ? 0 : Math.round(30_000 * (luck - 0.5)) });
        return () => {};
      default:
        return () => {};
    }
  }

  setClockRight(): void {
    this.change({ clockOffsetMs: 0 });
  }

  end(signal: NodeJS.Signals) {
    const { child, ended } = this.running;
    child.kill(signal);
    child.kill("SIGCONT");
    return ended;
  }

  private get computerFile() {
    return join(this.lab.folder, `${this.role.name}.json`);
  }

  private change(change: Partial<typeof this.computer>): void {
    this.computer = { ...this.computer, ...change };
    writeFileSync(`${this.computerFile}.tmp`, JSON.stringify(this.computer));
    renameSync(`${this.computerFile}.tmp`, this.computerFile);
  }

  private spawn(flags: string[]): void {
    const [main, spare] = this.sessionFolders;
    const running = spawnRigdeck(
      [
        ...["agent", "--data", this.dataFolder, "--out", main!, ...(spare ? ["--spare-out", spare] : [])],
        ...["--emulate", `${CHANNELS}`, "--signal", "counter", "--rate", `${RATE_HZ}`, "--upper", "2000"],
        ...["--buffer", `${BUFFER_SECONDS}`, ...flags],
      ],
      {
        NODE_OPTIONS: `--require ${JSON.stringify(join(import.meta.dirname, "faulty-computer.cjs"))}`,
        DRILL_COMPUTER: this.computerFile,
      },
    );
    this.running = running;
    void running.ended.then(({ code, stderr }) => {
      if (!running.child.killed)
        this.crashes.push(`${this.role.name} ended (${code}): ${stderr.slice(-2000)}`);
    });
  }
}
