import { readdir, rm } from "node:fs/promises";
import { join } from "node:path";
import { RigEvent } from "@rigdeck/protocol";
import { makeFolder, readJson, replaceJson } from "../store/small-file.ts";
import { Turns } from "../turns.ts";

/**
 * Months of one-minute files. At the bound, new events are counted and left out; those of
 * sessions still stand in their folders' `events.jsonl`.
 */
const MAX_WAITING = 500_000;

/** An event's file number, and the event itself while the disk could not take it. */
interface Entry {
  number: number;
  unsaved?: RigEvent;
}

/** Events on their way to the broker: one small file each, removed once the broker has it. */
export class Outbox {
  private readonly writing = new Turns();
  private nextNumber: number;
  /** Events that did not fit, or whose file was damaged. */
  lost = 0;
  /** Called when there is something new to deliver. */
  onAdded = () => {};

  static async open(folder: string): Promise<Outbox> {
    await makeFolder(folder);
    const names = (await readdir(folder)).filter((name) => /^\d+\.json$/.test(name));
    const numbers = names.map((name) => Number.parseInt(name, 10)).sort((a, b) => a - b);
    return new Outbox(
      folder,
      numbers.map((number) => ({ number })),
    );
  }

  private constructor(
    private readonly folder: string,
    private readonly entries: Entry[],
  ) {
    this.nextNumber = (entries.at(-1)?.number ?? 0) + 1;
  }

  get waiting(): number {
    return this.entries.length;
  }

  /** Never fails: when the disk is full, the event that says so waits in memory until a later one fits. */
  add(event: RigEvent): Promise<void> {
    return this.writing.take(async () => {
      if (this.entries.length >= MAX_WAITING) {
        this.lost++;
        return;
      }
      const entry: Entry = { number: this.nextNumber++, unsaved: event };
      await this.save([...this.entries.filter(({ unsaved }) => unsaved), entry]).catch(() => {});
      this.entries.push(entry);
      this.onAdded();
    });
  }

  /** Sends the waiting events in order. Stops, keeping the event, when `send` fails. One caller at a time. */
  async deliver(send: (event: RigEvent) => Promise<unknown>): Promise<void> {
    await this.writing.settled();
    for (let entry = this.entries[0]; entry; entry = this.entries[0]) {
      const path = this.pathOf(entry);
      const event = entry.unsaved ?? (await readJson(path, RigEvent).catch(() => undefined));
      if (event) await send(event);
      else this.lost++;
      // A file that stays is sent again after a restart, and the catalog knows it by its id.
      await rm(path, { force: true }).catch(() => {});
      this.entries.shift();
    }
  }

  private async save(entries: Entry[]): Promise<void> {
    for (const entry of entries) {
      await replaceJson(this.pathOf(entry), entry.unsaved);
      entry.unsaved = undefined;
    }
  }

  private pathOf({ number }: Entry): string {
    return join(this.folder, `${String(number).padStart(12, "0")}.json`);
  }
}
