import type { RigResult } from "@rigdeck/console";
import {
  applyPatch,
  channelSettings,
  compareSettings,
  RigdeckError,
  type Settings,
  type SettingsPatch,
} from "@rigdeck/protocol";
import { printJson, printTable } from "../terminal/output.ts";
import { type Api, refusalIn, withConsole } from "./api.ts";
import { type Change, type ChangeOptions, describeActual, reportChanges } from "./changes.ts";
import { reportFailures, rigName, rigNames } from "./results.ts";
import { findSetting, patchFrom, rowsOf, showValue, valueAt } from "./setting-paths.ts";
import { formatOf, loadSettings, saveFile } from "./settings-files.ts";

/** A rig's settings as a file, with each of its channels spelt out. */
export async function fetchSettingsFile(api: Api, rig: string, format: "isf" | "json") {
  const { base64, warnings } = await api.sideFiles.settings.query({ rig, format });
  return { bytes: Buffer.from(base64, "base64"), warnings };
}

function printSetting(settings: Settings, path: string[], json: boolean | undefined): void {
  // Settings list only the channels that were changed.
  const channel = path[0] === "channels" && path[1];
  const tree = channel ? { channels: { [channel]: channelSettings(settings, channel) } } : settings;
  const value = valueAt(tree, path);
  if (json) printJson(value);
  else if (typeof value === "object" && value !== null) printTable(rowsOf(value, path));
  else printTable([[showValue(value)]]);
}

interface GetOptions {
  out?: string;
  force?: boolean;
  json?: boolean;
}

export async function getSettings(
  name: string,
  setting: string | undefined,
  { out, force, json }: GetOptions,
) {
  const rig = rigName(name);
  const path = setting === undefined ? undefined : findSetting(setting).path;
  if (out !== undefined) {
    if (path) throw new RigdeckError("bad-value", `--out saves all settings: leave out "${setting}".`);
    return saveFile(out, await withConsole((api) => fetchSettingsFile(api, rig, formatOf(out))), force);
  }
  const { settings, revision, actual } = await withConsole((api) => api.rigs.detail.query({ rig }));
  if (path) return printSetting(settings, path, json);
  if (json) return printJson({ version: 1, revision, settings, actual });
  printTable(rowsOf(settings));
  console.log(`\nThis is revision ${revision}. ${describeActual(actual)}`);
}

type SetOptions = ChangeOptions & { revision?: number };

async function changeRig(api: Api, rig: string, patch: SettingsPatch, options: SetOptions): Promise<Change> {
  const before = await api.rigs.detail.query({ rig });
  const differences = compareSettings(before.settings, applyPatch(before.settings, patch));
  if (options.dryRun) return { revision: before.revision, differences };
  const basedOnRevision = options.revision ?? before.revision;
  const { revision, actual } = await api.rig.changeSettings.mutate({ rig, basedOnRevision, patch });
  return { revision, differences, actual };
}

async function changeRigs(rigs: string[], patch: SettingsPatch, options: SetOptions): Promise<void> {
  const attempt = (api: Api, rig: string): Promise<RigResult<Change>> =>
    changeRig(api, rig, patch, options).then(
      (output) => ({ rig, ok: true, output }),
      (error: unknown) => ({ rig, ok: false, ...refusalIn(error) }),
    );
  reportChanges(await withConsole((api) => Promise.all(rigs.map((rig) => attempt(api, rig)))), options);
}

export function setSettings(names: string, assignments: string[], options: SetOptions): Promise<void> {
  return changeRigs(rigNames([names]), patchFrom(assignments), options);
}

export async function applySettings(file: string, names: string[], options: ChangeOptions): Promise<void> {
  const patch = await loadSettings(file);
  return changeRigs(rigNames(names), patch, options);
}

export async function compareRigs(names: string[], { json }: { json?: boolean }): Promise<void> {
  const comparison = await withConsole((api) => api.rigs.compare.query({ rigs: rigNames(names) }));
  const { rigs, rows, unavailable } = comparison;
  if (json) printJson(comparison);
  else if (rows.length > 0) {
    printTable([["SETTING", ...rigs], ...rows.map(({ path, values }) => [path, ...values.map(showValue)])]);
  } else if (rigs.length > 0) console.log(`No setting differs among ${rigs.join(", ")}.`);
  reportFailures(unavailable);
}
