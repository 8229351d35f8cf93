import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { localDisk, onAxis, SESSION_FILE } from "@rigdeck/formats";
import { applyEvent, applyPatch, DEFAULT_SETTINGS, newSession } from "@rigdeck/protocol";
import { Board, EmulatedBoard, emulatedHeadstages, standInBitFile } from "@rigdeck/smartbox";
import { seededRandom } from "../../../../test/support/random.ts";
import { actualSettings, channelsOf, samplingOf, setupOf } from "../board/board-setup.ts";
import { Pump } from "../board/pump.ts";
import { every } from "../clock.ts";
import { BLOCK_SAMPLES, Ring } from "../ring/ring.ts";
import { closedReport, gapReport } from "../sessions/reports.ts";
import { FitKeeper } from "../timing/fit-keeper.ts";
import { LabClock } from "../timing/lab-clock.ts";
import { sendPulses } from "../timing/pulse-train.ts";
import { headerFor } from "../writing/header.ts";
import { JobWriter } from "../writing/job-writer.ts";

/** The console's clock, which is the true one, at the simulation's start. */
const START_UTC_MS = Date.UTC(2025, 0, 14, 22);
const START_TRIGGER = 0x41;

/** True time, which jumps to the next timer once all that is due has run. */
class SimulatedTime {
  nowMs = 0;
  timers = [];

  after(ms, action) {
    const timer = { atMs: this.nowMs + ms, action };
    this.timers.splice(this.timers.findLastIndex(({ atMs }) => atMs <= timer.atMs) + 1, 0, timer);
    return () => {
      this.timers = this.timers.filter((other) => other !== timer);
    };
  }

  sleep = (ms) => new Promise((wake) => this.after(ms, wake));

  async run(work) {
    let isDone = false;
    const result = Promise.allSettled([work]).then(() => {
      isDone = true;
    });
    for (await setImmediate(); !isDone; await setImmediate()) {
      const timer = this.timers.shift();
      this.nowMs = Math.max(this.nowMs, timer?.atMs ?? 0);
      timer?.action();
    }
    return result.then(() => work);
  }
}

/** Up to a millisecond passes on each side of a poll. `started` gets the true time of each run's start. */
function overUsb(transport, time, random, started) {
  const [poll, trigger] = [transport.updateWireOuts.bind(transport), transport.trigger.bind(transport)];
  return Object.assign(transport, {
    async updateWireOuts() {
      time.nowMs += random();
      await poll();
      time.nowMs += 0.2 * random();
    },
    trigger(address, bit) {
      if (address === START_TRIGGER) started(time.nowMs);
      return trigger(address, bit);
    },
  });
}

function settingsOf({ rateHz, sync = {} }) {
  const unsaved = Array.from({ length: 15 }, (_, at) => [
    `A-${String(at + 1).padStart(3, "0")}`,
    { enabled: false },
  ]);
  const sampling = { rateHz, upperHz: 300 };
  return applyPatch(DEFAULT_SETTINGS, { sampling, sync, channels: Object.fromEntries(unsaved) });
}

/** Folds reports into a session, as a journal does. */
function journalOf({ name, rateHz }, settings, startedAt) {
  const journal = {
    session: newSession({
      ...{ id: `${name}-night`, rig: name, groupId: "night", emulated: true, startedAt, timeZone: "UTC" },
      ...{ startedBy: "test", plannedSeconds: null, schedule: null, continues: null, armed: false },
      ...{
        resumeOutputs: false,
        subject: "",
        project: "",
        notes: "",
        board: null,
        ports: [],
        agentVersion: "0",
      },
      ...{ sampleRateHz: rateHz, amplifierChannels: 1, settings, actual: actualSettings(settings) },
    }),
    note(report) {
      journal.session = applyEvent(journal.session, { at: startedAt, ...report });
    },
  };
  journal.note({ body: { kind: "recording-started", recording: 0, startedAt, firstTimestamp: 0 } });
  return journal;
}

function askConsole(time, random, { outMs = 0.3, backMs = 0.3, consoleDown = [0, 0] }) {
  return async () => {
    if (time.nowMs >= 1000 * consoleDown[0] && time.nowMs < 1000 * consoleDown[1])
      throw new Error("No answer.");
    await time.sleep(outMs * (1 + random()));
    const utcMs = Math.floor(START_UTC_MS + time.nowMs);
    await time.sleep(backMs * (1 + random()));
    return utcMs;
  };
}

async function record(rig, box, { time, random, seconds, folder }) {
  const { name, rateHz, boardPpm = 0, computerPpm = 0, computerAheadMs = 0, lateSeconds = 0 } = rig;
  const uptimeMs = () => time.nowMs * (1 + computerPpm / 1e6);
  const clock = {
    uptimeMs,
    utcMs: () => Math.floor(START_UTC_MS + computerAheadMs + uptimeMs()),
    after: (ms, action) => time.after(ms, action),
  };
  const driverClock = { now: () => performance.timeOrigin + uptimeMs(), sleep: time.sleep };
  const labClock = new LabClock(clock);
  const stopAsking = every(clock, 1000, () =>
    labClock.exchange(askConsole(time, random, rig)).catch(() => {}),
  );

  let lastStartMs = 0;
  const transport = overUsb(await box.open(), time, random, (atMs) => {
    lastStartMs = atMs;
  });
  const board = await Board.open(transport, { clock: driverClock, bitFile: standInBitFile() });
  const settings = settingsOf(rig);
  await board.configure(samplingOf(settings));
  await time.sleep(2000 + 1000 * lateSeconds);

  const { layout } = board;
  const ring = Ring.allocate(Math.ceil((20 * rateHz) / BLOCK_SAMPLES), layout.wordsPerFrame);
  const source = await board.start();
  const startedAtMs = lastStartMs;
  const cut = { fromSample: 0, zeroSample: 0, untilSample: seconds * rateHz, startedAtUtcMs: clock.utcMs() };
  const pump = await Pump.prime(source, ring, {
    run: 1,
    clock: driverClock,
    onFifoFill() {},
    onHeadstage() {},
  });
  const flowing = pump.flow();
  const journal = journalOf(rig, settings, new Date(cut.startedAtUtcMs).toISOString());
  const fits = new FitKeeper({ board: ring, sampleRateHz: rateHz, clock, labClock });
  fits.begin({ index: 0, cut }, journal.note);
  const { sendLine } = settings.sync;
  const setLevel = (high) => board.setOutputs({ ttlOut: Number(high) << sendLine });
  const stopPulses = sendLine === null ? () => {} : sendPulses(clock, setLevel, random);

  const path = join(folder, name);
  mkdirSync(path);
  const run = { number: 1, sampleRateHz: rateHz, channels: channelsOf(layout), layout, ring: ring.memory };
  const files = { folder: path, baseName: name, layout: "traditional", splitMinutes: 10 };
  const header = headerFor(settings, setupOf(board, board.info), []);
  const writer = new JobWriter({ run, header, ...cut, ...files }, localDisk, (news) => {
    if (news.kind === "closed") journal.note(closedReport(0, news.files));
    if (news.kind === "gap") journal.note(gapReport({ recording: 0, ...news.gap }));
  });
  for (let turn = writer.turn(); turn !== "done"; turn = writer.turn()) {
    if (turn === "waiting") await time.sleep(1000);
  }
  for (const stop of [stopPulses, stopAsking, () => fits.close()]) stop();
  await Promise.all([pump.stop(), flowing]);
  await board.close();
  writeFileSync(join(path, SESSION_FILE), JSON.stringify(journal.session));

  // The emulator reads its inputs at the end of a sample's period.
  const trueMsOf = (sample) => startedAtMs + (1000 * (sample + 1)) / (rateHz * (1 + boardPpm / 1e6));
  return { ...rig, path, session: journal.session, samples: cut.untilSample, trueMsOf };
}

/**
 * Records a session on each rig in simulated time, through the emulator, the driver, the pump, the clock fit and
 * the writer. Each board and each computer has a clock of its own. A `sync.sendLine` is wired to every `receiveLine`.
 */
export function recordGroup(folder, seconds, rigs) {
  const time = new SimulatedTime();
  const boxes = rigs.map(
    ({ boardPpm = 0, faults = [] }) =>
      new EmulatedBoard({
        headstages: emulatedHeadstages(16),
        signal: { kind: "counter" },
        faults: [{ kind: "clock-error", ppm: boardPpm }, ...faults],
        clock: { now: () => time.nowMs, sleep: time.sleep },
      }),
  );
  const sender = rigs.findIndex(({ sync }) => sync?.sendLine !== undefined);
  boxes[sender]?.watchTtlOut((word) => {
    const wave = {
      kind: "steps",
      steps: [{ atSeconds: 0, value: (word >> rigs[sender].sync.sendLine) & 1 }],
    };
    for (const [at, { sync }] of rigs.entries()) {
      if (sync?.receiveLine !== undefined) boxes[at].setInputs({ ttl: [{ line: sync.receiveLine, wave }] });
    }
  });
  const random = seededRandom(1);
  return time.run(
    Promise.all(rigs.map((rig, at) => record(rig, boxes[at], { time, random, seconds, folder }))),
  );
}

const spread = ({ samples }) =>
  Array.from({ length: 101 }, (_, at) => Math.round((at * (samples - 1)) / 100));
const worst = (values) => Math.max(...values.map(Math.abs));

/** The furthest that a rig's stored fit puts a sample from its true time. */
export function fitErrorMs(rig) {
  const { firstUtcMs, driftPpm } = rig.session.recordings[0].clockFit;
  const fitted = (sample) =>
    firstUtcMs - START_UTC_MS + (1000 * sample) / (rig.rateHz * (1 + driftPpm / 1e6));
  return worst(spread(rig).map((sample) => fitted(sample) - rig.trueMsOf(sample)));
}

/** The furthest that an alignment puts a rig's sample from where it truly lies among the reference's. */
export function alignmentErrorSeconds(alignment, rig, reference) {
  const trueSeconds = (sample) =>
    ((rig.trueMsOf(sample) - reference.trueMsOf(0)) / 1000) * (1 + (reference.boardPpm ?? 0) / 1e6);
  return worst(spread(rig).map((sample) => onAxis(alignment, sample / rig.rateHz) - trueSeconds(sample)));
}
