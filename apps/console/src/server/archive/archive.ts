import { messageOf } from "@rigdeck/protocol";
import type { Catalog } from "../catalog/catalog.ts";
import type { Indexer } from "../indexing/indexer.ts";
import type { Log } from "../log.ts";
import type { Fleet } from "../rigs/fleet.ts";
import { reviewAlerts } from "./archive-alerts.ts";
import { Archivist, type ArchivistParts } from "./archivist.ts";
import { moveHoldings } from "./holdings.ts";
import { markAsArchive } from "./place.ts";
import { markUnsaved } from "./saved-descriptions.ts";
import {
  type ArchiveRules,
  type ArchiveSettings,
  loadSettings,
  type Place,
  saveSettings,
} from "./settings.ts";
import { SessionLocks } from "./work.ts";

const TICK_MS = 2000;

interface Parts extends ArchivistParts {
  catalog: Catalog;
  fleet: Pick<Fleet, "find" | "on">;
  indexer: Pick<Indexer, "add" | "on">;
  log: Log;
}

/** The lab's archive: its settings, and while it has a folder, the archivist who works on that. */
export class Archive {
  settings: ArchiveSettings;
  archivist: Archivist | undefined;
  readonly locks = new SessionLocks();
  private readonly timer: NodeJS.Timeout;
  private isClosed = false;

  constructor(private readonly parts: Parts) {
    const { db, catalog, descriptions, fleet, indexer } = parts;
    this.settings = loadSettings(parts.dataFolder);
    // A catalog that was restored may remember another archive.
    moveHoldings(db, null, this.settings.place);
    this.employ();
    catalog.on("change", (event) => this.archivist?.hear(event));
    fleet.on("back", (rig) => this.archivist?.rigIsBack(rig));
    indexer.on("stored", (ids) => this.archivist?.noteIndexed(ids));
    descriptions.on("change", (ids) => {
      if (!this.archivist) return;
      markUnsaved(db, ids);
      void this.tick();
    });
    this.timer = setInterval(() => void this.tick(), TICK_MS).unref();
    void this.tick();
  }

  /** A full path that exists, or null to turn the archive off. No file is moved or removed. */
  async setFolder(folder: string | null): Promise<void> {
    const { db, now } = this.parts;
    const place: Place | null =
      folder === null ? null : { folder, id: await markAsArchive(folder), sinceUtcMs: now() };
    const former = this.settings.place;
    this.save({ place });
    this.archivist?.close();
    moveHoldings(db, former, place);
    if (place) markUnsaved(db);
    this.employ();
    await this.tick();
  }

  async changeRules(change: Partial<ArchiveRules>): Promise<void> {
    this.save(change);
    await this.archivist?.hurry();
  }

  /** Never fails. */
  async tick(): Promise<void> {
    try {
      await this.archivist?.tick();
      if (!this.isClosed) reviewAlerts(this.parts, this.archivist, this.settings);
    } catch (error) {
      this.parts.log(`The archive's work failed: ${messageOf(error)}`);
    }
  }

  close(): void {
    this.isClosed = true;
    clearInterval(this.timer);
    this.archivist?.close();
    this.archivist = undefined;
  }

  private save(change: Partial<ArchiveSettings>): void {
    const settings = { ...this.settings, ...change };
    saveSettings(this.parts.dataFolder, settings);
    this.settings = settings;
  }

  private employ(): void {
    const { place } = this.settings;
    this.archivist = place ? new Archivist(this.parts, place, () => this.settings, this.locks) : undefined;
  }
}
