import { messageOf } from "@rigdeck/protocol";
import type { Alerts } from "../alerts/alerts.ts";
import { DAY_MS } from "../day.ts";
import type { Log } from "../log.ts";
import type { Database } from "../storage/database.ts";
import { backupsIn, listBackups, newBackupPath, pruneDaily, writeBackup } from "./backup-files.ts";

const LOOK_EVERY_MS = 10 * 60_000;
const FAILED = { cause: "backup-failed" };

interface Parts {
  db: Database;
  alerts: Alerts;
  dataFolder: string;
  now(): number;
  log: Log;
}

/** Backs the catalog up once a day while the console runs, and when asked. */
export class Backups {
  private underWay: Promise<string> | undefined;
  private readonly timer = setInterval(() => {
    this.backUpIfDue().catch((error: unknown) => this.parts.log(`The backup failed: ${messageOf(error)}`));
  }, LOOK_EVERY_MS).unref();

  constructor(private readonly parts: Parts) {}

  list() {
    return listBackups(this.parts.dataFolder);
  }

  /** Gives the file's path. Whoever asks during another gets that one. */
  backUp(occasion: "daily" | "asked"): Promise<string> {
    const { db, dataFolder, now } = this.parts;
    const write = async () => {
      const path = newBackupPath(dataFolder, occasion, now());
      await writeBackup(db.$client, path);
      return path;
    };
    this.underWay ??= write().finally(() => {
      this.underWay = undefined;
    });
    return this.underWay;
  }

  async backUpIfDue(): Promise<void> {
    const { alerts, dataFolder, now } = this.parts;
    try {
      if (this.list().some(({ occasion, utcMs }) => occasion === "daily" && Math.abs(now() - utcMs) < DAY_MS))
        return;
      await this.backUp("daily");
      await pruneDaily(backupsIn(dataFolder));
      alerts.clear(FAILED, "The catalog has been backed up.");
    } catch (error) {
      const words = { title: "The catalog could not be backed up", message: messageOf(error) };
      alerts.raise({ ...FAILED, kind: "condition", level: "warning", ...words });
    }
  }

  close(): void {
    clearInterval(this.timer);
  }
}
