import {
  type CommandInput,
  channelSettings,
  isoWithOffset,
  newId,
  SessionFacts,
  type Settings,
} from "@rigdeck/protocol";
import type { BoardChoice } from "../board/board-choice.ts";
import { actualSettings, type BoardSetup } from "../board/board-setup.ts";
import type { Clock } from "../clock.ts";
import type { ActiveSession } from "../sessions/active-session.ts";
import { AGENT_VERSION } from "../version.ts";

export type SessionOrder = CommandInput<"start"> & { by: string; planned?: SessionFacts["schedule"] };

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
  setup: BoardSetup | undefined,
): SessionFacts {
  const {
    by,
    durationSeconds,
    groupId,
    armed,
    resumeOutputs,
    subject,
    project,
    notes,
    planned = null,
  } = order;
  const { settings } = book;
  return {
    id: planned?.plannedId ?? newId(),
    rig: reporter.rig,
    groupId,
    emulated: choice.emulator !== undefined,
    startedAt: isoWithOffset(clock.utcMs()),
    timeZone: Intl.DateTimeFormat().resolvedOptions().timeZone ?? "UTC",
    startedBy: by,
    plannedSeconds: durationSeconds,
    schedule: planned,
    continues: null,
    armed,
    resumeOutputs,
    subject,
    project,
    notes,
    sampleRateHz: settings.sampling.rateHz,
    amplifierChannels: enabledAmplifiers(settings, setup).length,
    settings,
    actual: actualSettings(settings),
    board: setup?.facts ?? null,
    ports: setup?.ports ?? [],
    agentVersion: AGENT_VERSION,
  };
}

/** The facts of the session that takes over what remains of another. */
export function continuedFacts({ facts, plannedEndUtcMs }: ActiveSession, clock: Clock): SessionFacts {
  const now = clock.utcMs();
  const plannedSeconds = facts.plannedSeconds === null ? null : Math.max(0, plannedEndUtcMs - now) / 1000;
  return {
    ...SessionFacts.parse(facts),
    id: newId(),
    continues: facts.id,
    startedAt: isoWithOffset(now),
    plannedSeconds,
  };
}
