import { type ChildProcess, spawn } from "node:child_process";

/** ES_CONTINUOUS | ES_SYSTEM_REQUIRED, which holds for as long as the thread that asked lives. */
const WINDOWS_SCRIPT = [
  "$power = Add-Type -Name Power -Namespace Rigdeck -PassThru -MemberDefinition",
  "'[DllImport(\"kernel32.dll\")] public static extern uint SetThreadExecutionState(uint flags);';",
  "[void]$power::SetThreadExecutionState([uint32]2147483649); [void][Console]::In.ReadToEnd()",
].join(" ");

/** Each ends when its input closes, and so never outlives the agent. */
function systemInhibitor(): string[] {
  if (process.platform === "darwin") return ["caffeinate", "-i", "-s", "cat"];
  if (process.platform !== "win32")
    return ["systemd-inhibit", "--what=sleep:idle", "--who=Rigdeck", "--why=Recording", "cat"];
  return [
    "powershell.exe",
    "-NoProfile",
    "-NonInteractive",
    "-EncodedCommand",
    Buffer.from(WINDOWS_SCRIPT, "utf16le").toString("base64"),
  ];
}

/** Keeps the computer from going to sleep by itself. */
export class WakeLock {
  private holder: ChildProcess | undefined;
  private hasFailed = false;

  /** `onFailure` is called once; after it, the lock is not tried again. */
  constructor(
    private readonly onFailure: (message: string) => void,
    private readonly command = systemInhibitor(),
  ) {}

  hold(wanted: boolean): void {
    if (!wanted) {
      this.holder?.stdin?.end();
      this.holder = undefined;
    } else if (!this.holder && !this.hasFailed) {
      try {
        this.holder = this.startHolder();
      } catch {
        this.giveUp(); // Some failures of `spawn` are thrown, and the others are events.
      }
    }
  }

  private startHolder(): ChildProcess {
    const [program, ...args] = this.command;
    const holder = spawn(program!, args, { stdio: ["pipe", "ignore", "ignore"], windowsHide: true });
    const lost = () => this.holder === holder && this.giveUp();
    holder.on("error", lost).on("exit", lost);
    holder.stdin.on("error", () => {});
    return holder;
  }

  private giveUp(): void {
    this.holder = undefined;
    this.hasFailed = true;
    this.onFailure(
      `The agent cannot keep this computer awake (${this.command[0]} failed): turn sleep off in its power settings.`,
    );
  }
}
