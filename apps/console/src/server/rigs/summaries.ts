import { setTimeout as sleep } from "node:timers/promises";
import type { RigState, RigStatus } from "@rigdeck/protocol";
import type { Lab } from "../lab.ts";
import type { PresetStanding } from "../presets/presets.ts";
import { waitFor } from "../wait-for.ts";

const COALESCE_MS = 100;
const HEARTBEAT_MS = 800;

export interface RigSummary {
  name: string;
  online: boolean;
  state: RigState["kind"] | "offline";
  emulated: boolean;
  /** Of an offline rig, the last one heard; null if it has never been online. */
  status: RigStatus | null;
  lastSeenUtcMs: number | null;
  /** The preset last applied to it. */
  preset: PresetStanding | null;
  /** Malformed messages from it since the console started. */
  droppedMessages: number;
}

export interface RigsUpdate {
  /** true: these are all the rigs, in order. false: only those that changed, perhaps none. */
  complete: boolean;
  rigs: RigSummary[];
}

function summarise({ fleet, presets }: Lab, name: string): RigSummary {
  const { online, status, lastSeenUtcMs, droppedMessages } = fleet.get(name);
  const state = online && status ? status.state.kind : "offline";
  const emulated = status?.emulated ?? false;
  const preset = presets.standingOf(name);
  return { name, online, state, emulated, status, lastSeenUtcMs, preset, droppedMessages };
}

export function listRigs(lab: Lab): RigSummary[] {
  return lab.fleet.all().map(({ name }) => summarise(lab, name));
}

/** All rigs, then those that changed: at most ten times a second, and at least once. */
export async function* watchRigs(lab: Lab, signal?: AbortSignal): AsyncGenerator<RigsUpdate> {
  const changed = new Set<string>();
  const note = (rig: string) => changed.add(rig);
  lab.fleet.on("change", note);
  lab.fleet.on("gone", note);
  lab.presets.on("change", note);
  try {
    yield { complete: true, rigs: listRigs(lab) };
    while (!signal?.aborted) {
      await sleep(COALESCE_MS);
      await waitFor(lab.fleet, () => changed.size > 0, HEARTBEAT_MS);
      const complete = [...changed].some((name) => !lab.fleet.find(name));
      const rigs = complete ? listRigs(lab) : [...changed].map((name) => summarise(lab, name));
      changed.clear();
      yield { complete, rigs };
    }
  } finally {
    lab.fleet.off("change", note);
    lab.fleet.off("gone", note);
    lab.presets.off("change", note);
  }
}
