import { compareSettings, type Settings } from "@rigdeck/protocol";
import { onEachRig } from "./control.ts";
import type { Details } from "./details.ts";

export interface Comparison {
  /** The columns: those of the rigs asked for whose settings are known. */
  rigs: string[];
  /** One for each setting on which they do not all agree, with its value on each rig. */
  rows: { path: string; values: unknown[] }[];
  unavailable: { rig: string; code: string; message: string }[];
}

function differingRows(columns: Settings[]): Comparison["rows"] {
  const rows = new Map<string, unknown[]>();
  for (const [column, settings] of columns.entries()) {
    for (const { path, from, to } of compareSettings(columns[0]!, settings)) {
      const values = rows.get(path) ?? columns.map(() => from);
      rows.set(path, values.with(column, to));
    }
  }
  return [...rows].map(([path, values]) => ({ path, values }));
}

/** The settings of several rigs side by side. An offline rig takes part with its last known ones. */
export async function compareRigs(details: Details, rigs: string[]): Promise<Comparison> {
  const results = await onEachRig(rigs, (rig) => details.get(rig));
  const known = results.filter((result) => result.ok);
  return {
    rigs: known.map(({ rig }) => rig),
    rows: differingRows(known.map(({ output }) => output.settings)),
    unavailable: results.filter((result) => !result.ok).map(({ ok, ...failure }) => failure),
  };
}
