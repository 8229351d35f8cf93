import { EventEmitter } from "node:events";
import {
  applyPatch,
  compareSettings,
  RigdeckError,
  type SettingDifference,
  type Settings,
  type SettingsPatch,
} from "@rigdeck/protocol";
import { eq } from "drizzle-orm";
import type { Details } from "../rigs/details.ts";
import type { Database } from "../storage/database.ts";
import { presets, rigPresets } from "./tables.ts";

export type Preset = typeof presets.$inferSelect;

export interface PresetStanding {
  name: string;
  /** Whether applying the preset again would change anything. */
  drifted: boolean;
}

/** What a patch would change. Fails with `bad-value` where the result would be no valid settings. */
export function changesBy(patch: SettingsPatch, settings: Settings): SettingDifference[] {
  return compareSettings(settings, applyPatch(settings, patch));
}

function hasDrifted(patch: SettingsPatch, settings: Settings): boolean {
  try {
    return changesBy(patch, settings).length > 0;
  } catch {
    // The rig has moved so far that the preset no longer fits the rest of its settings.
    return true;
  }
}

/** The named presets, and how each rig stands to the one last applied to it. */
export class Presets extends EventEmitter<{ change: [rig: string] }> {
  private readonly standings = new Map<string, PresetStanding>();

  constructor(
    private readonly db: Database,
    private readonly details: Details,
  ) {
    super();
    this.setMaxListeners(0);
    for (const { rig } of db.select().from(rigPresets).all()) this.judge(rig);
    details.on("change", (rig) => this.judge(rig));
  }

  /** By name, each with the rigs that it was last applied to, and those of them that have drifted. */
  list(): (Preset & { rigs: string[]; drifted: string[] })[] {
    const all = this.db.select().from(presets).all();
    all.sort((a, b) => a.name.localeCompare(b.name, "en", { numeric: true }));
    return all.map((preset) => {
      const rigs = this.rigsWith(preset.name).sort();
      return { ...preset, rigs, drifted: rigs.filter((rig) => this.standingOf(rig)?.drifted) };
    });
  }

  /** Fails with `unknown-preset`. */
  get(name: string): Preset {
    const preset = this.find(name);
    if (preset) return preset;
    throw new RigdeckError(
      "unknown-preset",
      `There is no preset named "${name}": "rigdeck presets" lists them.`,
    );
  }

  /** Fails with `preset-exists` rather than overwrite one unasked. */
  save(
    { name, patch, replace }: { name: string; patch: SettingsPatch; replace: boolean },
    by: string,
  ): Preset {
    const earlier = this.find(name);
    if (earlier && !replace) {
      const message = `${earlier.savedBy} has already saved a preset named "${name}": choose another name, or replace it.`;
      throw new RigdeckError("preset-exists", message);
    }
    const preset = {
      name,
      patch,
      revision: (earlier?.revision ?? 0) + 1,
      savedBy: by,
      savedUtcMs: Date.now(),
    };
    this.db.insert(presets).values(preset).onConflictDoUpdate({ target: presets.name, set: preset }).run();
    for (const rig of this.rigsWith(name)) this.judge(rig);
    return preset;
  }

  /** The rigs keep their settings. */
  remove(name: string): void {
    this.get(name);
    this.db.delete(presets).where(eq(presets.name, name)).run();
    for (const rig of this.rigsWith(name)) this.judge(rig);
  }

  noteApplied(rig: string, preset: string): void {
    // Someone may have removed it while the rig was answering.
    if (!this.find(preset)) return;
    this.db
      .insert(rigPresets)
      .values({ rig, preset })
      .onConflictDoUpdate({ target: rigPresets.rig, set: { preset } })
      .run();
    this.judge(rig);
  }

  standingOf(rig: string): PresetStanding | null {
    return this.standings.get(rig) ?? null;
  }

  private find(name: string): Preset | undefined {
    return this.db.select().from(presets).where(eq(presets.name, name)).get();
  }

  private rigsWith(name: string): string[] {
    return [...this.standings].filter(([, standing]) => standing.name === name).map(([rig]) => rig);
  }

  private judge(rig: string): void {
    const applied = this.db.select().from(rigPresets).where(eq(rigPresets.rig, rig)).get();
    const settings = this.details.lastKnown(rig)?.settings;
    if (applied && settings) {
      const { name, patch } = this.get(applied.preset);
      this.standings.set(rig, { name, drifted: hasDrifted(patch, settings) });
    } else {
      this.standings.delete(rig);
    }
    this.emit("change", rig);
  }
}
