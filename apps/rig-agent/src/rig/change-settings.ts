import {
  type CommandInput,
  lockedDuringSession,
  RigdeckError,
  type SettingDifference,
  type Settings,
} from "@rigdeck/protocol";
import { notice } from "../reporter.ts";
import { needRest, sessionIn } from "./phase.ts";
import type { Rig } from "./rig.ts";

const NEEDS_STOPPED_BOARD = /^(sampling\.|ports\.\w\.cableDelay)/;
const DIFFERENCES_NAMED = 4;

function describe(differences: SettingDifference[]): string {
  const named = differences
    .slice(0, DIFFERENCES_NAMED)
    .map(({ path, to }) => (Array.isArray(to) ? path : `${path} to ${JSON.stringify(to)}`));
  const others = differences.length - named.length;
  return named.join(", ") + (others > 0 ? ` and ${others} more` : "");
}

function refuseLocked(rig: Rig, differences: SettingDifference[]): void {
  if (rig.phase.kind === "measuring-impedance") needRest(rig.phase, "change settings");
  if (!sessionIn(rig.phase)) return;
  for (const { path } of differences) {
    const reason = lockedDuringSession(path);
    if (reason)
      throw new RigdeckError(
        "busy",
        `Cannot change ${path} during a session, because ${reason}: stop first.`,
      );
  }
}

/** Changes the hardware and the stored settings together: if either refuses, both stay as they were. */
export function changeSettings(rig: Rig, change: CommandInput<"changeSettings">, by: string): Promise<void> {
  return rig.act(async () => {
    const { book } = rig.parts;
    const proposal = book.propose(change);
    const { differences } = proposal;
    if (differences.length === 0) return;
    refuseLocked(rig, differences);

    const reconfigure =
      rig.board.setup !== undefined && differences.some(({ path }) => NEEDS_STOPPED_BOARD.test(path));
    const apply = async (settings: Settings) => {
      if (reconfigure) await rig.board.configure(settings);
      await rig.panel.useSettings(settings);
    };
    const applyAndStore = async () => {
      try {
        await apply(proposal.settings);
        await book.commit(proposal, by);
      } catch (error) {
        await apply(book.settings).catch(() => {});
        throw error;
      }
    };
    await (reconfigure ? rig.whileStopped(applyAndStore) : applyAndStore());
    rig.note(notice("info", "settings-changed", `${by} changed ${describe(differences)}.`));
    rig.onChange();
  });
}
