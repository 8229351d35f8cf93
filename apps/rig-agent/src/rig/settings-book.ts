import {
  applyPatch,
  type CommandInput,
  compareSettings,
  DEFAULT_SETTINGS,
  Impedance,
  RigdeckError,
  type SettingDifference,
  type Settings,
  type SettingsPatch,
  StoredSettings,
} from "@rigdeck/protocol";
import { z } from "zod";
import { readJson, replaceJson } from "../store/small-file.ts";

/** The rig's `settings.json`. */
const Pages = z.object({
  version: z.literal(1),
  revision: z.int(),
  settings: StoredSettings,
  /** By dotted path, the last change of each value. */
  changes: z.record(z.string(), z.object({ revision: z.int(), by: z.string() })),
  impedances: z.array(Impedance),
});
type Pages = z.infer<typeof Pages>;

const FIRST_PAGES: Pages = {
  version: 1,
  revision: 0,
  settings: DEFAULT_SETTINGS,
  changes: {},
  impedances: [],
};

export interface Proposal {
  settings: Settings;
  differences: SettingDifference[];
}

/** A rig's settings with their revision, and its electrodes' newest impedances. */
export class SettingsBook {
  /** With no path, it lives in memory only. */
  static async open(path?: string): Promise<SettingsBook> {
    return new SettingsBook(path, (path && (await readJson(path, Pages))) || FIRST_PAGES);
  }

  private constructor(
    private readonly path: string | undefined,
    private pages: Pages,
  ) {}

  get settings(): Settings {
    return this.pages.settings;
  }

  get revision(): number {
    return this.pages.revision;
  }

  get impedances(): Impedance[] {
    return this.pages.impedances;
  }

  /** What a change would come to. Two people may change different values at once, but not the same one. */
  propose({ basedOnRevision, patch, resetChannels }: CommandInput<"changeSettings">): Proposal {
    if (basedOnRevision > this.revision) {
      throw new RigdeckError(
        "conflict",
        "This change is based on settings that the rig never had: reload and try again.",
      );
    }
    const settings = applyPatch(resetChannels ? { ...this.settings, channels: {} } : this.settings, patch);
    const differences = compareSettings(this.settings, settings);
    for (const { path, from } of differences) {
      const last = this.pages.changes[path];
      if (!last || last.revision <= basedOnRevision) continue;
      const value = Array.isArray(from) ? "" : ` to ${JSON.stringify(from)}`;
      const message = `${last.by} has meanwhile changed ${path}${value}, so your change was not made: check it and try again.`;
      throw new RigdeckError("conflict", message);
    }
    return { settings, differences };
  }

  async commit({ settings, differences }: Proposal, by: string): Promise<void> {
    if (differences.length === 0) return;
    const revision = this.revision + 1;
    const changes = Object.fromEntries(differences.map(({ path }) => [path, { revision, by }]));
    await this.save({ ...this.pages, revision, settings, changes: { ...this.pages.changes, ...changes } });
  }

  /** A change that is based on the settings as they are, whoever made them. */
  overrule(patch: SettingsPatch, by: string): Promise<void> {
    return this.commit(this.propose({ basedOnRevision: this.revision, patch, resetChannels: false }), by);
  }

  async noteImpedances(measured: Impedance[]): Promise<void> {
    const newest = new Map(
      [...this.impedances, ...measured].map((impedance) => [impedance.channel, impedance]),
    );
    const impedances = [...newest.values()].sort((a, b) => a.channel.localeCompare(b.channel));
    await this.save({ ...this.pages, impedances });
  }

  private async save(pages: Pages): Promise<void> {
    if (this.path) await replaceJson(this.path, pages);
    this.pages = pages;
  }
}
