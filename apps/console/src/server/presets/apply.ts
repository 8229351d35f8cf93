import { RigdeckError } from "@rigdeck/protocol";
import type { Lab } from "../lab.ts";
import { control, onEachRig } from "../rigs/control.ts";
import { changesBy } from "./presets.ts";

/** What a preset would change on each rig, with the revisions to hand to `applyPreset`. */
export async function previewPreset(lab: Lab, name: string, rigs: string[]) {
  const { patch, revision: presetRevision } = lab.presets.get(name);
  const results = await onEachRig(rigs, async (rig) => {
    const { settings, revision } = await lab.details.get(rig);
    return { revision, differences: changesBy(patch, settings) };
  });
  return { presetRevision, results };
}

interface Application {
  name: string;
  presetRevision?: number;
  rigs: { rig: string; revision: number }[];
}

/** Applies what was previewed. Where the preset or a rig's value has changed since, the answer is `conflict`. */
export function applyPreset(lab: Lab, { name, presetRevision, rigs }: Application, by: string) {
  const { patch, revision, savedBy } = lab.presets.get(name);
  if (presetRevision !== undefined && presetRevision !== revision) {
    throw new RigdeckError(
      "conflict",
      `${savedBy} has changed "${name}" since your preview: look at it again.`,
    );
  }
  const revisions = new Map(rigs.map(({ rig, revision }) => [rig, revision]));
  return onEachRig([...revisions.keys()], async (rig) => {
    const input = { basedOnRevision: revisions.get(rig)!, patch };
    const detail = await control(lab, rig, { name: "changeSettings", input, by });
    lab.presets.noteApplied(rig, name);
    return { revision: detail.revision, actual: detail.actual };
  });
}
