import { join } from "node:path";
import { findRecordings, localDisk, readSession } from "@rigdeck/formats";
import { decodeFrame } from "@rigdeck/protocol";
import { EmulatedBoard, emulatedHeadstages } from "@rigdeck/smartbox";
import { expect, onTestFinished, vi } from "vitest";
import { scratchFolder } from "../../../../test/support/scratch.ts";
import { Analysis } from "../analysis/analysis.ts";
import { AnalysisHost } from "../analysis/analysis-host.ts";
import { BoardHost } from "../board/board-host.ts";
import { systemClock } from "../clock.ts";
import { fileCommands } from "../library/file-commands.ts";
import { diskLoadOf, FolderScans } from "../library/folder-scans.ts";
import { Reporter } from "../reporter.ts";
import { assembleRig } from "../rig/assemble.ts";
import { commandRunner } from "../rig/commands.ts";
import { Overview } from "../rig/overview.ts";
import { SettingsBook } from "../rig/settings-book.ts";
import { PlanBook } from "../schedule/plan-book.ts";
import { Timekeeper } from "../schedule/timekeeper.ts";
import { UnfinishedSessions } from "../sessions/unfinished.ts";
import { WriterHost } from "../writing/writer-host.ts";

/** A thread's host on this thread, so that a test can reach the emulator and the disk under it. */
function here(makeHost) {
  return (listener) => {
    const host = makeHost(listener.notice);
    const method =
      (_, name) =>
      async (...args) =>
        host[name](...args);
    return { call: new Proxy({}, { get: method }), end: () => host.follow?.(null) };
  };
}

export const until = (condition) => vi.waitUntil(condition, { timeout: 30_000, interval: 10 });

/** The real rig, driver and files on an emulated board with the counter signal. */
export async function startTestRig({
  channels = 16,
  emulator = {},
  settings = {},
  disk = localDisk,
  folder = scratchFolder(),
  clock = systemClock,
  spare = false,
  bufferSeconds = 20,
  overviews = false,
} = {}) {
  const options = { headstages: emulatedHeadstages(channels), signal: { kind: "counter" }, ...emulator };
  const box = new EmulatedBoard(options);
  const spareFolder = spare ? join(folder, "spare") : undefined;
  const events = [];
  const frames = [];
  const space = { freeBytes: 1e12 };
  const computer = {
    clock,
    freeBytesAt: async (path) => (path === spareFolder ? 1e12 : space.freeBytes),
    boardThread: here((notify) => new BoardHost(notify, async () => box)),
    writerThread: here((notify) => new WriterHost(notify, disk)),
    analysisThread: here((notify) => new AnalysisHost(notify)),
  };
  const book = await SettingsBook.open(join(folder, "settings.json"));
  await book.overrule(settings, "set-up");
  const reporter = new Reporter("rig-1", clock, async (event) => void events.push(event));
  const unfinished = await UnfinishedSessions.open(join(folder, "unfinished.json"));
  const sessionsFolder = join(folder, "sessions");
  const rig = assembleRig(
    {
      board: { emulator: options },
      sessionsFolder,
      spareFolder,
      bufferSeconds,
      preview: true,
      book,
      unfinished,
      reporter,
    },
    computer,
  );
  const analysis = new Analysis(computer.analysisThread, {
    health() {},
    failed() {},
    frame: (viewId, bytes) => frames.push({ viewId, ...decodeFrame(bytes) }),
  });
  if (overviews) rig.parts.writer.onJob = (job, done) => analysis.buildOverview(job, done);
  const plan = await PlanBook.open(join(folder, "plan.json"));
  const timekeeper = new Timekeeper(rig, plan);
  const overview = new Overview(rig, analysis, plan);
  const load = () => diskLoadOf(rig);
  const files = fileCommands(load, async () => {});
  const execute = commandRunner(rig, overview, analysis, new FolderScans(load), files);
  rig.onChange = () => analysis.keepUp(rig.board.run ?? null, rig.settings);
  const close = async () => {
    timekeeper.close();
    await rig.close("The agent was shut down.");
    analysis.close();
  };
  onTestFinished(close);
  await rig.open();
  timekeeper.start();

  const ask = (name, input = {}, by = "ada") => execute(name, input, by);
  const status = () => overview.status();
  return {
    ...{ rig, box, events, frames, space, folder, sessionsFolder, analysis, timekeeper, ask, status, close },
    change: (patch) => ask("changeSettings", { basedOnRevision: book.revision, patch }),
    warnings: () => status().warnings.map(({ code }) => code),
    untilState: (kind) => until(() => status().state.kind === kind),
    async untilMoreIsWritten() {
      const written = () => status().state.session?.samples ?? 0;
      const before = written();
      await until(() => written() > before + 2400);
    },
    async untilEnded({ sessionId, path }) {
      await until(() =>
        events.some((event) => event.sessionId === sessionId && event.body.kind === "session-ended"),
      );
      return readSession(path);
    },
  };
}

/** Holds every sample under a folder to the counter signal, and gives the stretches that it found. */
export async function expectCounterSignal(folder) {
  const { recordings, problems } = await findRecordings(folder);
  expect(problems).toEqual([]);
  for (const recording of recordings) {
    const { values, channels, rows } = await recording.read();
    const isWrong = (value, at) =>
      value + 32768 !== (recording.timestampAt(Math.floor(at / channels)) + 257 * (at % channels)) % 65536;
    expect({ rows, firstWrong: values.findIndex(isWrong) }).toEqual({
      rows: recording.samples,
      firstWrong: -1,
    });
  }
  return recordings.flatMap(({ stretches }) =>
    stretches.map(({ firstTimestamp, samples }) => ({ firstTimestamp, samples })),
  );
}
