import { finished } from "node:stream/promises";
import { isoWithOffset } from "@rigdeck/protocol";
import { createStream, type RotatingFileStream } from "rotating-file-stream";

const OLDER_FILES = 5;
/** Past this, a disk that has stalled loses lines, and the next line that fits says how many. */
const MAX_WAITING_BYTES = 1024 * 1024;
const CLOSE_WITHIN_MS = 2000;

/** Join tokens, and the tokens, codes and passwords that the console makes. */
const SECRET = /rigdeck1_[\w-]{40,}|[a-z]+_[0-9a-f]{48}/g;

/** No message is meant to hold one. This is for those that quote what a user typed. */
export const withoutSecrets = (text: string) => text.replace(SECRET, "[secret]");

export interface LogEntry {
  level: "info" | "warning" | "error";
  message: string;
  [field: string]: unknown;
}

/** One JSON object a line, in `NAME.log` and the older `NAME.log.1` to `.5`. It never fails and never waits. */
export class LogFile {
  private stream: RotatingFileStream | undefined;
  private isOpen = false;
  private readonly early: string[] = [];
  private linesLost = 0;

  constructor(
    private readonly folder: string,
    private readonly name: string,
    private readonly megabytes = 10,
  ) {}

  /** Lines wait for this, so that a process that is refused its data folder writes nothing there. */
  open(): void {
    this.isOpen = true;
    for (const line of this.early.splice(0)) this.append(line);
  }

  write({ level, message, ...fields }: LogEntry): void {
    const lost = this.linesLost > 0 && { linesLost: this.linesLost };
    const entry = { time: isoWithOffset(Date.now()), level, message, ...fields, ...lost };
    const line = `${withoutSecrets(JSON.stringify(entry))}\n`;
    if (this.isOpen) this.append(line);
    else this.early.push(line);
  }

  async close(): Promise<void> {
    const { stream } = this;
    this.isOpen = false;
    this.stream = undefined;
    if (stream)
      await finished(stream.end(), { signal: AbortSignal.timeout(CLOSE_WITHIN_MS) }).catch(() => {});
  }

  private append(line: string): void {
    // A stream ends at its first error, such as a full disk.
    if (!this.stream || this.stream.destroyed) {
      const rotation = { size: `${this.megabytes}M`, rotate: OLDER_FILES } as const;
      this.stream = createStream(`${this.name}.log`, { path: this.folder, mode: 0o600, ...rotation });
      this.stream.on("error", () => {});
    }
    if (this.stream.writableLength > MAX_WAITING_BYTES) {
      this.linesLost += 1;
      return;
    }
    const owed = this.linesLost;
    this.linesLost = 0;
    this.stream.write(line, (error) => {
      if (error) this.linesLost += owed + 1;
    });
  }
}
