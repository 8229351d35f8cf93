import { join } from "node:path";
import { RigdeckError, type RigEvent, type SettingsPatch } from "@rigdeck/protocol";
import { Analysis } from "./analysis/analysis.ts";
import type { BoardChoice } from "./board/board-choice.ts";
import { atMost, every } from "./clock.ts";
import { fileCommands } from "./library/file-commands.ts";
import { diskLoadOf, FolderScans } from "./library/folder-scans.ts";
import { RecordedSignals } from "./library/recorded-signals.ts";
import { BrokerLink } from "./link/broker-link.ts";
import { CommandGate } from "./link/command-gate.ts";
import { loadIdentity, saveIdentity } from "./link/identity.ts";
import { Outbox } from "./link/outbox.ts";
import { putPart } from "./link/put-part.ts";
import { type LocalRequest, serveLocally } from "./local/local-socket.ts";
import { notice, Reporter } from "./reporter.ts";
import { assembleRig, type Computer, thisComputer } from "./rig/assemble.ts";
import { commandRunner } from "./rig/commands.ts";
import { Overview } from "./rig/overview.ts";
import { sessionIn } from "./rig/phase.ts";
import { SettingsBook } from "./rig/settings-book.ts";
import { PlanBook } from "./schedule/plan-book.ts";
import { Timekeeper } from "./schedule/timekeeper.ts";
import { WakeLock } from "./schedule/wake-lock.ts";
import { UnfinishedSessions } from "./sessions/unfinished.ts";
import { makeFolder, unwritable } from "./store/small-file.ts";

/** A sleeping computer would not wake for a start, so it stays up from the evening before. */
const STAY_AWAKE_AHEAD_MS = 24 * 3_600_000;
const OVERVIEWS_CLOSE_WITHIN_MS = 3000;

export interface AgentOptions {
  /** Holds the rig's identity, settings and outbox. */
  dataFolder: string;
  /** Default: `sessions` in the data folder. */
  sessionsFolder?: string;
  /** Takes over when that is full or fails. */
  spareFolder?: string;
  joinToken?: string;
  board: BoardChoice;
  bufferSeconds?: number;
  /** Laid over the stored settings, unless a session is to be resumed. */
  settings?: SettingsPatch;
  onEvent?(event: RigEvent): void;
  /** Hears each time the broker is reached, and once why it is not. */
  onLink?(state: { up: true; rig: string } | { up: false; reason: string }): void;
}

export interface Agent {
  /** Closes the files, turns the outputs off and leaves the lab. */
  close(): Promise<void>;
}

async function openStores(options: AgentOptions) {
  const inData = (name: string) => join(options.dataFolder, name);
  const book = await SettingsBook.open(inData("settings.json"));
  const unfinished = await UnfinishedSessions.open(inData("unfinished.json"));
  const outbox = await Outbox.open(inData("outbox"));
  if (unfinished.notEnded.length === 0)
    await book.overrule(options.settings ?? {}, "The agent's command line");
  const plan = await PlanBook.open(inData("plan.json"));
  return {
    book,
    unfinished,
    outbox,
    plan,
    identity: await loadIdentity(options.dataFolder, options.joinToken),
  };
}

async function run(options: AgentOptions, computer: Computer) {
  const { clock } = computer;
  const { book, unfinished, outbox, plan, identity } = await openStores(options);
  const reporter = new Reporter(identity.rig, clock, (event) => {
    options.onEvent?.(event);
    return outbox.add(event);
  });
  const sessionsFolder = options.sessionsFolder ?? join(options.dataFolder, "sessions");
  const rig = assembleRig(
    { ...options, sessionsFolder, book, unfinished, reporter, preview: true },
    computer,
  );
  const analysis = new Analysis(computer.analysisThread, {
    health: (health) => link.publishHealth(health),
    frame: (viewId, frame) => link.publishFrame(viewId, frame),
    failed: (reason) =>
      rig.note(notice("warning", "analysis-failed", `${reason} Recording is not affected.`)),
  });
  const overview = new Overview(rig, analysis, plan);
  const timekeeper = new Timekeeper(rig, plan);
  const wakeLock = new WakeLock((message) => reporter.report(notice("info", "cannot-keep-awake", message)));
  const scans = new FolderScans(() => diskLoadOf(rig));
  const files = fileCommands(
    () => diskLoadOf(rig),
    (partId, part) => putPart(identity, partId, part),
  );
  rig.parts.writer.onJob = (job, done) => analysis.buildOverview(job, done);
  const overviewsClosed = () => atMost(clock, OVERVIEWS_CLOSE_WITHIN_MS, analysis.overviewsClosed());
  const overviewsFolder = join(options.dataFolder, "overviews");
  const signals = new RecordedSignals({ overviewsFolder, overviewsClosed, load: () => diskLoadOf(rig) });
  const execute = commandRunner(rig, overview, analysis, scans, {
    ...files,
    ...signals.handlers,
    // An overview is closed a moment after its recording, and must not be copied before.
    listSideFiles: (input) => overviewsClosed().then(() => files.listSideFiles(input)),
  });

  // The recording comes first: the board is running before anything is dialled.
  const absent = await rig.open();
  if (absent) reporter.report(notice("warning", absent.code, absent.reason));
  timekeeper.start();
  let isClosed = false;
  const announce = () => {
    // A plan that was still being stored must not wake the analysis thread again.
    if (isClosed) return;
    wakeLock.hold(sessionIn(rig.phase) !== null || timekeeper.msToNextStart < STAY_AWAKE_AHEAD_MS);
    analysis.keepUp(rig.board.run ?? null, rig.settings);
    link.publishStatus(overview.status());
  };
  const link: BrokerLink = new BrokerLink({
    identity,
    saveIdentity(changed) {
      reporter.rig = changed.rig;
      return saveIdentity(options.dataFolder, changed);
    },
    bootId: overview.bootId,
    outbox,
    clock,
    labClock: rig.parts.labClock,
    onPlan: (json) => timekeeper.takePlan(json).then(announce),
    gate: new CommandGate(overview.bootId, () => clock.uptimeMs(), execute),
    onChange(state) {
      announce();
      options.onLink?.(state.up ? { up: true, rig: identity.rig } : state);
    },
  });
  rig.onChange = announce;
  const stopAnnouncing = every(clock, 1000, announce);
  announce();

  return {
    answer: async ({ name, input, by }: LocalRequest) =>
      name === "status" ? overview.status() : execute(name, input, by),
    async close() {
      timekeeper.close();
      await rig.close("The agent was shut down.");
      isClosed = true;
      stopAnnouncing();
      await link.close();
      wakeLock.hold(false);
      await overviewsClosed();
      analysis.close();
      signals.close();
      scans.close();
    },
  };
}

/** Runs a rig until it is closed. It needs neither a board nor a broker to start, and keeps looking for both. */
export async function startAgent(options: AgentOptions, computer = thisComputer): Promise<Agent> {
  const { dataFolder } = options;
  await makeFolder(dataFolder).catch((error: unknown) => {
    throw unwritable(dataFolder, error);
  });
  let running: Awaited<ReturnType<typeof run>> | undefined;
  const unlock = await serveLocally(dataFolder, async (request) => {
    if (!running) throw new RigdeckError("starting", "The agent is still starting: try again in a moment.");
    return running.answer(request);
  });
  try {
    running = await run(options, computer);
  } catch (error) {
    unlock();
    throw error;
  }
  const { close } = running;
  return { close: () => close().finally(unlock) };
}
