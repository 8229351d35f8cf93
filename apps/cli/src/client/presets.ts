import type { RigResult } from "@rigdeck/console";
import { readSettingsFile, writeSettingsIsf, writeSettingsJson } from "@rigdeck/formats";
import { applyPatch, DEFAULT_SETTINGS, RigdeckError, type SettingsPatch } from "@rigdeck/protocol";
import { printable, printJson, printTable } from "../terminal/output.ts";
import { type Api, withConsole } from "./api.ts";
import { type Change, type ChangeOptions, reportChanges } from "./changes.ts";
import { rigName, rigNames } from "./results.ts";
import { findSetting, patchFrom, rowsOf } from "./setting-paths.ts";
import { fetchSettingsFile } from "./settings.ts";
import { formatOf, loadSettings, saveFile } from "./settings-files.ts";

const wrong = (message: string) => new RigdeckError("bad-value", message);

export async function listPresets({ json }: { json?: boolean }): Promise<void> {
  const presets = await withConsole((api) => api.presets.list.query());
  if (json) return printJson(presets);
  if (presets.length === 0) return console.log('The lab has no presets yet: see "rigdeck presets --help".');
  const rows = presets.map(({ name, patch, rigs, drifted }) => [
    name,
    Object.keys(patch).join(", "),
    rigs.map((rig) => (drifted.includes(rig) ? `${rig} (drifted)` : rig)).join(", "),
  ]);
  printTable([["PRESET", "HOLDS", "APPLIED TO"], ...rows]);
}

function fileOf(patch: SettingsPatch, format: "isf" | "json") {
  if (format === "json") return { bytes: writeSettingsJson(patch), warnings: [] };
  const { bytes, warnings } = writeSettingsIsf(applyPatch(DEFAULT_SETTINGS, patch), []);
  return {
    bytes,
    warnings: ["An .isf holds every setting: those outside the preset are defaults.", ...warnings],
  };
}

export async function showPreset(name: string, options: { out?: string; force?: boolean; json?: boolean }) {
  const { out, force, json } = options;
  const preset = await withConsole((api) => api.presets.get.query({ name }));
  if (out !== undefined) await saveFile(out, fileOf(preset.patch, formatOf(out)), force);
  else if (json) printJson(preset);
  else printTable(rowsOf(preset.patch));
}

interface SaveOptions {
  from?: string;
  file?: string;
  parts?: string;
  replace?: boolean;
  json?: boolean;
}

function onlyParts(patch: SettingsPatch, parts: string): SettingsPatch {
  const names = parts.split(",").map((part) => {
    const { path } = findSetting(part);
    if (path.length === 1) return path[0];
    throw wrong(`--parts takes whole parts, like ${path[0]}: give a single one as ${path.join(".")}=VALUE.`);
  });
  return Object.fromEntries(Object.entries(patch).filter(([name]) => names.includes(name)));
}

async function sourceOf(api: Api, { from, file, parts }: SaveOptions): Promise<SettingsPatch> {
  if (file !== undefined) return loadSettings(file);
  if (from === undefined) return {};
  if (parts === undefined) {
    throw wrong(`--from needs --parts: choose from ${Object.keys(DEFAULT_SETTINGS).join(", ")}.`);
  }
  return readSettingsFile((await fetchSettingsFile(api, rigName(from), "json")).bytes).settings;
}

export async function savePreset(name: string, assignments: string[], options: SaveOptions): Promise<void> {
  const { parts, replace, json } = options;
  const preset = await withConsole(async (api) => {
    const source = await sourceOf(api, options);
    const patch = patchFrom(assignments, parts === undefined ? source : onlyParts(source, parts));
    if (Object.keys(patch).length === 0)
      throw wrong("The preset would be empty: give setting=value, --from or --file.");
    return api.presets.save.mutate({ name, patch, replace });
  });
  if (json) printJson(preset);
  else console.log(`Saved "${printable(preset.name)}", which holds ${Object.keys(preset.patch).join(", ")}.`);
}

async function previewAndApply(api: Api, name: string, names: string[], dryRun = false) {
  const { presetRevision, results: previews } = await api.presets.preview.query({
    name,
    rigs: rigNames(names),
  });
  const rigs = previews
    .filter((preview) => preview.ok)
    .map(({ rig, output }) => ({ rig, revision: output.revision }));
  if (dryRun || rigs.length === 0) return previews;
  const results = await api.presets.applyTo.mutate({ name, presetRevision, rigs });
  return previews.map((preview): RigResult<Change> => {
    if (!preview.ok) return preview;
    const result = results.find(({ rig }) => rig === preview.rig)!;
    return result.ok ? { ...result, output: { ...preview.output, ...result.output } } : result;
  });
}

export async function applyPreset(name: string, rigs: string[], options: ChangeOptions): Promise<void> {
  reportChanges(await withConsole((api) => previewAndApply(api, name, rigs, options.dryRun)), options);
}

export async function removePreset(name: string, { json }: { json?: boolean }): Promise<void> {
  await withConsole((api) => api.presets.remove.mutate({ name }));
  if (json) printJson({ name });
  else console.log(`Removed "${printable(name)}". Rigs keep their settings.`);
}
