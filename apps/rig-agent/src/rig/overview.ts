import {
  formatDuration,
  newId,
  type RigDetail,
  type RigHealth,
  type RigStatus,
  settingsWarnings,
  type Warning,
} from "@rigdeck/protocol";
import { LOW_SUPPLY_VOLTS } from "@rigdeck/smartbox";
import { actualSettings } from "../board/board-setup.ts";
import { AGENT_VERSION } from "../version.ts";
import { sessionIn, stateOf } from "./phase.ts";
import type { Rig } from "./rig.ts";
import { enabledAmplifiers } from "./session-facts.ts";

const HIGH_FIFO_FILL = 0.25;
const HIGH_BACKLOG_SHARE = 0.25;

function loadWarnings({ board }: Rig): Warning[] {
  const { backlogSeconds, bufferSeconds } = board.backlog;
  const warnings: Warning[] = [];
  if (board.fifoFill > HIGH_FIFO_FILL) {
    const message = `The board's buffer is ${Math.round(100 * board.fifoFill)}% full; samples are lost at 100%: close other programs or use another USB port.`;
    warnings.push({ code: "fifo-filling", message });
  }
  if (backlogSeconds > HIGH_BACKLOG_SHARE * bufferSeconds) {
    const message = `The disk is ${formatDuration(backlogSeconds)} behind; samples are lost at ${formatDuration(bufferSeconds)}: stop whatever else is using it.`;
    warnings.push({ code: "disk-slow", message });
  }
  return warnings;
}

function supplyWarnings(health: RigHealth | undefined): Warning[] {
  return (health?.chips ?? [])
    .filter(({ volts }) => volts < LOW_SUPPLY_VOLTS)
    .map(({ supply, volts }) => ({
      code: "supply-low",
      message: `${supply} is at ${volts.toFixed(2)} V, below the ${LOW_SUPPLY_VOLTS} V that the chip needs: use a shorter cable or check its plugs.`,
    }));
}

/** What a rig says of itself. */
export class Overview {
  readonly bootId = newId();
  private tagged: { sources: unknown[]; count: number } = { sources: [], count: 0 };

  constructor(
    private readonly rig: Rig,
    private readonly analysis?: { health: RigHealth | undefined },
    private readonly plan?: { tag: string | null },
  ) {}

  detail(): RigDetail {
    const { settings, revision, impedances } = this.rig.parts.book;
    const { facts = null, ports = [], channels = [] } = this.rig.board.setup ?? {};
    return {
      tag: this.detailTag(),
      settings,
      revision,
      actual: actualSettings(settings),
      board: facts,
      ports,
      channels,
      impedances,
    };
  }

  status(): RigStatus {
    const { board, settings, phase, panel, bytesPerSecond } = this.rig;
    const { clock, reporter, sessions } = this.rig.parts;
    const disk = sessions.diskFor(sessionIn(phase), bytesPerSecond);
    const enabled = new Set(enabledAmplifiers(settings, board.setup));
    const health = this.analysis?.health;
    const flagged = health?.channels.filter(({ name, flags }) => flags.length > 0 && enabled.has(name)) ?? [];
    return {
      v: 1,
      rig: reporter.rig,
      agentVersion: AGENT_VERSION,
      bootId: this.bootId,
      uptimeMs: clock.uptimeMs(),
      sentAtUtcMs: clock.utcMs(),
      emulated: board.choice.emulator !== undefined,
      state: stateOf(phase),
      detailTag: this.detailTag(),
      sampleRateHz: settings.sampling.rateHz,
      amplifierChannels: board.setup?.channels.filter(({ type }) => type === "amplifier").length ?? 0,
      enabledChannels: enabled.size,
      flaggedChannels: flagged.length,
      flatChannels: flagged
        .filter(({ flags }) => flags.some(({ flag }) => flag === "dead"))
        .map(({ name }) => name),
      fifoFill: board.fifoFill,
      ...board.backlog,
      disk: {
        folder: disk.folder,
        freeBytes: disk.freeBytes,
        bytesPerSecond,
        secondsLeft: board.setup ? disk.secondsLeft(bytesPerSecond) : null,
      },
      outputs: panel.outputs,
      planTag: this.plan?.tag ?? null,
      warnings: [
        ...loadWarnings(this.rig),
        ...sessions.warnings(sessionIn(phase), bytesPerSecond),
        ...board.warnings,
        ...supplyWarnings(health),
        ...settingsWarnings(settings),
        ...panel.warnings,
      ],
    };
  }

  /** Each source of the detail is replaced when it changes, never edited, so identity tells. */
  private detailTag(): string {
    const { settings, impedances } = this.rig.parts.book;
    const sources = [settings, impedances, this.rig.board.setup];
    if (sources.some((source, at) => source !== this.tagged.sources[at]))
      this.tagged = { sources, count: this.tagged.count + 1 };
    return `${this.bootId}-${this.tagged.count}`;
  }
}
