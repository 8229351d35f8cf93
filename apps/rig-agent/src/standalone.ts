import {
  type Impedance,
  RigdeckError,
  type RigEvent,
  type RigStatus,
  type Session,
  type SessionLabels,
  type Settings,
  type SettingsPatch,
} from "@rigdeck/protocol";
import type { BoardChoice } from "./board/board-choice.ts";
import { every } from "./clock.ts";
import { Reporter } from "./reporter.ts";
import { assembleRig, type Computer, thisComputer } from "./rig/assemble.ts";
import { startImpedanceTest } from "./rig/impedance.ts";
import { Overview } from "./rig/overview.ts";
import type { Rig } from "./rig/rig.ts";
import { SettingsBook } from "./rig/settings-book.ts";
import { UnfinishedSessions } from "./sessions/unfinished.ts";

const STATUS_INTERVAL_MS = 200;

/** One job on the attached board, by the same rig that an agent runs, with no lab around it. */
export interface StandaloneOptions {
  board: BoardChoice;
  /** Laid over the defaults. */
  settings: SettingsPatch;
  signal: AbortSignal;
  onEvent(event: RigEvent): void;
  onStatus(status: RigStatus): void;
}

export interface RecordOptions extends StandaloneOptions, SessionLabels {
  sessionsFolder: string;
  durationSeconds: number;
  armed?: boolean;
  bufferSeconds?: number;
  by: string;
}

async function withRig<T>(
  options: StandaloneOptions,
  computer: Computer,
  job: (rig: Rig) => Promise<T>,
): Promise<T> {
  const book = await SettingsBook.open();
  await book.overrule(options.settings, "");
  const reporter = new Reporter("local", computer.clock, async (event) => options.onEvent(event));
  const unfinished = await UnfinishedSessions.open();
  const rig = assembleRig(
    { sessionsFolder: ".", ...options, book, reporter, unfinished, preview: false },
    computer,
  );
  const overview = new Overview(rig);
  const stopReporting = every(computer.clock, STATUS_INTERVAL_MS, () => options.onStatus(overview.status()));
  try {
    const absent = await rig.open();
    if (absent) throw new RigdeckError(absent.code, absent.reason);
    options.onStatus(overview.status());
    return await job(rig);
  } finally {
    stopReporting();
    await rig.close("The command ended.");
  }
}

function whenAborted(signal: AbortSignal, action: () => void): void {
  if (signal.aborted) action();
  else signal.addEventListener("abort", action, { once: true });
}

/** Records one session. An abort ends it early, with its files closed. */
export function recordSession(
  options: RecordOptions,
  computer = thisComputer,
): Promise<{ session: Session; folder: string }> {
  return withRig(options, computer, async (rig) => {
    const order = { armed: false, ...options, groupId: null, resumeOutputs: false };
    const active = await rig.recorder.start(order);
    whenAborted(options.signal, () =>
      active.onOver({ reason: `Interrupted by ${options.by}.`, asPlanned: false }),
    );
    return { session: await active.ended, folder: active.folder };
  });
}

/** Measures the named amplifier channels, or all. An abort fails it with `cancelled`. */
export function measureElectrodes(
  options: StandaloneOptions & { channels?: string[] },
  computer = thisComputer,
): Promise<{ impedances: Impedance[]; settings: Settings }> {
  return withRig(options, computer, async (rig) => {
    const { results } = await startImpedanceTest(rig, options);
    whenAborted(options.signal, () => void rig.board.cancelImpedance().catch(() => {}));
    return { impedances: await results, settings: rig.settings };
  });
}
