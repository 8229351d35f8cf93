import {
  type CommandInput,
  channelSettings,
  isoWithOffset,
  newId,
  type SessionFacts,
  type Settings,
} from "@rigdeck/protocol";
import type { BoardChoice } from "../board/board-choice.ts";
import { actualSettings, type BoardSetup } from "../board/board-setup.ts";
import type { Clock } from "../clock.ts";
import { AGENT_VERSION } from "../version.ts";

export type SessionOrder = CommandInput<"start"> & { by: string };

export function enabledAmplifiers(settings: Settings, setup: BoardSetup | undefined): string[] {
  const amplifiers = setup?.channels.filter(({ type }) => type === "amplifier") ?? [];
  return amplifiers.map(({ name }) => name).filter((name) => channelSettings(settings, name).enabled);
}

interface Surroundings {
  reporter: { rig: string };
  book: { settings: Settings };
  choice: BoardChoice;
  clock: Clock;
}

export function sessionFacts(
  order: SessionOrder,
  { reporter, book, choice, clock }: Surroundings,
  setup: BoardSetup,
): SessionFacts {
  const { by, durationSeconds, groupId, subject, project, notes } = order;
  const { settings } = book;
  return {
    id: newId(),
    rig: reporter.rig,
    groupId,
    emulated: choice.emulator !== undefined,
    startedAt: isoWithOffset(clock.utcMs()),
    timeZone: Intl.DateTimeFormat().resolvedOptions().timeZone ?? "UTC",
    startedBy: by,
    plannedSeconds: durationSeconds,
    subject,
    project,
    notes,
    sampleRateHz: settings.sampling.rateHz,
    amplifierChannels: enabledAmplifiers(settings, setup).length,
    settings,
    actual: actualSettings(settings),
    board: setup.facts,
    ports: setup.ports,
    agentVersion: AGENT_VERSION,
  };
}
