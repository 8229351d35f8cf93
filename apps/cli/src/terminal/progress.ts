const BAR_WIDTH = 24;
const TERMINAL_INTERVAL_MS = 100;
const LOG_INTERVAL_MS = 10_000;

/** Progress on standard error: a bar on a terminal, an occasional line in a log, nothing for short work. */
export class Progress {
  private readonly onTerminal = process.stderr.isTTY;
  private shownAtMs = performance.now();
  private visible = false;

  constructor(private readonly label: string) {}

  update(fraction: number, detail = ""): void {
    const now = performance.now();
    if (now - this.shownAtMs < (this.onTerminal ? TERMINAL_INTERVAL_MS : LOG_INTERVAL_MS)) return;
    this.shownAtMs = now;
    const done = Math.min(1, Math.max(0, fraction));
    const text = `${Math.floor(done * 100)}% ${detail}`.trimEnd();
    if (!this.onTerminal) {
      console.error(`${this.label} ${text}`);
      return;
    }
    const bar = "█".repeat(Math.round(done * BAR_WIDTH)).padEnd(BAR_WIDTH, "░");
    process.stderr.write(`\r\x1b[K${`${this.label} ${bar} ${text}`.slice(0, process.stderr.columns - 1)}`);
    this.visible = true;
  }

  /** Takes the bar off the screen, before other output or at the end. */
  clear(): void {
    if (this.visible) process.stderr.write("\r\x1b[K");
    this.visible = false;
  }
}
