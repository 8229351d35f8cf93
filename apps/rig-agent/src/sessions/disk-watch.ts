import { statfs } from "node:fs/promises";
import { dirname } from "node:path";
import { codeOf, formatBytes } from "@rigdeck/protocol";

/** Room that a recording leaves free, so that its last file, its journal and the outbox can still be written. */
function reserveBytes(bytesPerSecond: number): number {
  return 20e6 + 3 * bytesPerSecond;
}

/** Of the disk that holds the folder, or will hold it once it is made; null if that cannot be told. */
export async function freeBytesAt(folder: string): Promise<number | null> {
  try {
    const { bavail, bsize } = await statfs(folder, { bigint: true });
    return Number(bavail * bsize);
  } catch (error) {
    return codeOf(error) === "ENOENT" && dirname(folder) !== folder ? freeBytesAt(dirname(folder)) : null;
  }
}

/** The last known free space of a folder's disk. Never waits, and a stalled disk is asked only once. */
export class DiskWatch {
  freeBytes: number | null = null;
  private asking: Promise<void> | undefined;

  constructor(
    readonly folder: string,
    private readonly measure = freeBytesAt,
  ) {}

  refresh(): Promise<void> {
    this.asking ??= this.measure(this.folder).then((bytes) => {
      this.freeBytes = bytes;
      this.asking = undefined;
    });
    return this.asking;
  }

  /** Why nothing more may be written at this rate, if that is so. */
  whyFull(bytesPerSecond: number): string | undefined {
    if (this.freeBytes === null || this.freeBytes > reserveBytes(bytesPerSecond)) return undefined;
    return `The disk of ${this.folder} is full (${formatBytes(this.freeBytes)} left): free some room, or record to another folder.`;
  }

  secondsLeft(bytesPerSecond: number): number | null {
    if (this.freeBytes === null) return null;
    return Math.max(0, Math.floor((this.freeBytes - reserveBytes(bytesPerSecond)) / bytesPerSecond));
  }
}
