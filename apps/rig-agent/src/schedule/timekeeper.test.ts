import { readFileSync, renameSync } from "node:fs";
import { join } from "node:path";
import { readSession } from "@rigdeck/formats";
import { expect, test } from "vitest";
import { scratchFolder } from "../../../../test/support/scratch.ts";
import { systemClock } from "../clock.ts";
import { expectCounterSignal, startTestRig, until } from "../testing/test-rig.ts";
import { WakeLock } from "./wake-lock.ts";

const HOUR = 3_600_000;

/** A clock whose time of day a test can move: by a step, or as if that much time had passed. */
function movableClock() {
  const ahead = { utcMs: 0, uptimeMs: 0 };
  const clock = {
    ...systemClock,
    utcMs: () => Date.now() + ahead.utcMs,
    uptimeMs: () => performance.now() + ahead.uptimeMs,
  };
  const step = (ms) => Object.assign(ahead, { utcMs: ahead.utcMs + ms });
  return { clock, step, pass: (ms) => Object.assign(step(ms), { uptimeMs: ahead.uptimeMs + ms }) };
}

async function plannedRig(options = {}) {
  const time = movableClock();
  const rig = await startTestRig({ clock: time.clock, ...options });
  const bodies = (kind) => rig.events.filter(({ body }) => body.kind === kind || body.code === kind);
  return {
    ...rig,
    ...time,
    bodies,
    /** Each run is `[id, ms from now, length in ms]`. */
    plan(runs, orders = {}) {
      const now = time.clock.utcMs();
      const sessions = runs.map(([id, inMs, ms]) => ({
        id,
        scheduleId: "s",
        groupId: null,
        startUtcMs: now + inMs,
        endUtcMs: now + inMs + ms,
      }));
      return rig.timekeeper.takePlan(
        JSON.stringify({
          v: 1,
          tag: `tag-${now}`,
          schedules: { s: { name: "Nights", ...orders } },
          sessions,
        }),
      );
    },
    async ended(sessionId) {
      const started = await until(() =>
        bodies("session-started").find((event) => event.sessionId === sessionId),
      );
      return rig.untilEnded({ sessionId, path: started.body.path });
    },
  };
}

test("planned sessions begin by themselves, with their preset and labels, one after the other", async () => {
  const rig = await plannedRig();
  const preset = { name: "Slow", patch: { sampling: { rateHz: 10_000, upperHz: 4000 } } };
  await rig.plan(
    [
      ["b", 2500, 1500],
      ["a", 1000, 1500],
    ],
    { preset, subject: "rat-7" },
  );

  expect(rig.status().planTag).toMatch(/^tag-/);
  const [first, second] = [await rig.ended("a"), await rig.ended("b")];
  expect(first).toMatchObject({
    status: "complete",
    subject: "rat-7",
    sampleRateHz: 10_000,
    schedule: { name: "Nights", plannedId: "a" },
  });
  expect(Date.parse(first.startedAt)).toBeGreaterThanOrEqual(Date.parse(first.schedule.plannedStart));
  expect(second.status).toBe("complete");
});

test("an armed run records only what is triggered, and a preset that does not fit stops no run", async () => {
  const rig = await plannedRig();
  const preset = { name: "Odd", patch: { sampling: { lowerHz: 500, upperHz: 100 } } };
  await rig.plan([["a", 0, HOUR]], { armed: true, preset });
  await rig.untilState("armed");
  await until(() => rig.bodies("preset-failed")[0]);
  expect(rig.status().state.session).toMatchObject({ id: "a", recordings: 0 });
  expect((await rig.ask("trigger")).outcome).toBe("started");
  await rig.ask("stop");
  expect(await rig.ended("a")).toMatchObject({ status: "complete", recordings: [{}] });
});

test("a late start records the rest and says so", async () => {
  const rig = await plannedRig();
  await rig.plan([["a", -HOUR, HOUR + 2000]]);

  const session = await rig.ended("a");
  const endUtcMs = Date.parse(session.recordings[0].startedAt) + session.samples / 20;
  expect(Math.abs(endUtcMs - Date.parse(session.schedule.plannedEnd))).toBeLessThan(5);
  expect(rig.bodies("late-start")[0].message).toMatch(/started 1 h late/);
});

test("a person's recording is not cut off: the planned one waits, and is missed with the reason", async () => {
  const rig = await plannedRig();
  const { sessionId } = await rig.ask("start");
  await rig.plan([["a", 0, 1500]]);

  const missed = await until(() => rig.bodies("session-missed")[0]);
  expect(missed).toMatchObject({
    sessionId: "a",
    level: "fault",
    message: expect.stringContaining("recording (started by ada)"),
  });
  expect(rig.status().state.session.id).toBe(sessionId);
});

test("a schedule with the rule to take over stops a person's recording cleanly", async () => {
  const rig = await plannedRig();
  const manual = await rig.ask("start");
  await rig.plan([["a", 0, HOUR]], { ifBusy: "take-over" });

  expect(await rig.untilEnded(manual)).toMatchObject({
    status: "complete",
    endReason: expect.stringContaining("takes over"),
  });
  await until(() => rig.status().state.session?.id === "a");
});

test("a session that someone stopped does not begin again, also after the clock steps back or the agent restarts", async () => {
  const rig = await plannedRig();
  await rig.plan([
    ["a", 0, HOUR],
    ["marker", 2 * HOUR, HOUR],
  ]);
  await rig.untilState("recording");
  await rig.ask("stop");
  rig.step(-60_000);
  await until(() => rig.bodies("clock-stepped").length === 1);
  rig.pass(60_000 + 2 * HOUR);
  await until(() => rig.status().state.session?.id === "marker");
  await rig.ask("stop");
  await rig.close();

  const again = await plannedRig({ folder: rig.folder });
  expect(again.timekeeper.msToNextStart).toBe(Infinity);
  expect(rig.bodies("session-started").map(({ sessionId }) => sessionId)).toEqual(["a", "marker"]);
  expect(rig.bodies("session-missed")).toEqual([]);
});

test("a session that the clock jumps over is still recorded, and one that the computer slept through is missed", async () => {
  const rig = await plannedRig();
  await rig.plan([
    ["jumped", 600_000, 60_000],
    ["slept", 3 * HOUR, 60_000],
  ]);
  rig.step(HOUR);
  await until(() => rig.status().state.session?.id === "jumped");
  await rig.ask("stop");
  rig.step(9 * HOUR);

  expect(await until(() => rig.bodies("session-missed")[0])).toMatchObject({
    sessionId: "slept",
    message: expect.stringMatching(/jumped forward by 9 h/),
  });
});

test("a step of the clock in one session does not take the time of the next", async () => {
  const rig = await plannedRig();
  await rig.plan([
    ["a", 0, HOUR],
    ["b", HOUR, 60_000],
  ]);
  await rig.untilMoreIsWritten();
  rig.step(1.5 * HOUR);
  await until(() => rig.bodies("clock-stepped").length === 1);
  await rig.untilMoreIsWritten();
  expect((await rig.ask("stop")).sessionId).toBe("a");

  await until(() => rig.status().state.session?.id === "b");
  expect(rig.bodies("session-missed")).toEqual([]);
});

test("a clock that is set days ahead and put right again drops no session, as the console's clock was right", async () => {
  const rig = await plannedRig();
  await rig.rig.parts.labClock.exchange(async () => Date.now());
  await rig.plan([["a", HOUR, HOUR]]);
  for (const [count, stepMs] of [72 * HOUR, -72 * HOUR].entries()) {
    rig.step(stepMs);
    await until(() => rig.bodies("clock-stepped").length > count);
  }
  rig.pass(HOUR);

  await until(() => rig.status().state.session?.id === "a");
  expect(rig.bodies("session-missed")).toEqual([]);
});

/** A rig whose agent has ended within the planned session `a`, which lasts an hour. */
async function suspendedRig() {
  const rig = await plannedRig();
  await rig.plan([["a", 0, HOUR]]);
  await rig.untilMoreIsWritten();
  await rig.close();
  return rig;
}

test("a session resumed while the clock was behind ends at its planned time once the clock is set", async () => {
  const again = await plannedRig({ folder: (await suspendedRig()).folder });
  await again.untilMoreIsWritten();
  again.step(HOUR + 5000);

  expect((await until(() => again.bodies("session-ended")[0])).message).toMatch(/^Reached its planned end/);
});

test("a restarted agent waits for a disk that is mounted late, and resumes the session on it", async () => {
  const { folder, sessionsFolder } = await suspendedRig();
  renameSync(sessionsFolder, `${sessionsFolder}-away`);
  let looks = 0;
  function after(ms, action) {
    if (++looks === 2) renameSync(`${sessionsFolder}-away`, sessionsFolder);
    return systemClock.after(ms, action);
  }
  const again = await plannedRig({ folder, clock: { ...systemClock, after } });

  expect(again.status().state).toMatchObject({ kind: "recording", session: { id: "a", recordings: 2 } });
});

test("a session whose disk never returns ends as failed, and says what to do", async () => {
  const { folder, sessionsFolder } = await suspendedRig();
  renameSync(sessionsFolder, `${sessionsFolder}-away`);
  const again = await plannedRig({
    folder,
    clock: { ...systemClock, uptimeMs: () => 1000 * performance.now() },
  });

  expect(again.bodies("session-ended")).toMatchObject([
    { sessionId: "a", body: { status: "failed" }, message: expect.stringContaining("rigdeck repair") },
  ]);
  expect(JSON.parse(readFileSync(join(folder, "unfinished.json"), "utf8")).sessions).toEqual([]);
});

test("a restarted agent has its plan two weeks on, and reports what it was off for", async () => {
  const rig = await plannedRig();
  await rig.plan([
    ["off", 24 * HOUR, HOUR],
    ["later", 15 * 24 * HOUR, HOUR],
  ]);
  await rig.close();

  const { clock, pass } = movableClock();
  pass(15 * 24 * HOUR);
  const again = await plannedRig({ folder: rig.folder, clock });
  await until(() => again.status().state.session?.id === "later");
  expect(again.bodies("session-missed")).toMatchObject([
    { sessionId: "off", message: expect.stringMatching(/not running/) },
  ]);
});

test("a planned session outlives a clean shutdown of the agent, with the gap on record", async () => {
  const again = await plannedRig({ folder: (await suspendedRig()).folder });
  await again.untilMoreIsWritten();
  const { path, sessionId } = await again.ask("stop");
  const session = await readSession(path);
  expect(sessionId).toBe("a");
  expect(session).toMatchObject({
    status: "interrupted",
    gaps: [{ recording: 0, samples: null, cause: "The agent was shut down." }],
  });
  expect(await expectCounterSignal(path)).toEqual(
    session.recordings.map(({ samples }) => ({ firstTimestamp: 0, samples })),
  );
});

test("with no board at its time it starts when the board comes", async () => {
  const rig = await plannedRig({ emulator: { faults: [{ kind: "unplug" }] } });
  await rig.plan([
    ["short", 0, 1500],
    ["long", 1500, HOUR],
  ]);
  expect((await until(() => rig.bodies("session-missed")[0])).message).toMatch(/no working board/);
  rig.box.repair("unplug");
  await until(() => rig.status().state.session?.id === "long");
});

test("a session whose board fails before its first sample records the rest, and is not called complete", async () => {
  const rig = await plannedRig();
  const { sessions } = rig.rig.parts;
  const follow = sessions.onSession;
  sessions.onSession = (session) => {
    follow(session);
    rig.box.inject({ kind: "unplug", durationSeconds: 0.5 });
  };
  await rig.plan([["a", 0, 4000]]);

  const session = await rig.ended("a");
  expect(session).toMatchObject({ status: "interrupted", endReason: expect.stringMatching(/unplugged/) });
  expect(session.samples).toBeGreaterThan(0);
});

test("impedances are measured before and after, for the schedule's subject", async () => {
  const rig = await plannedRig({ emulator: { speed: 20, signal: { kind: "planted", channels: [] } } });
  await rig.plan([["a", 80_000, 20_000]], { impedanceBefore: true, impedanceAfter: true, subject: "rat-7" });
  await until(() => rig.bodies("impedance-measured").length === 1);
  await rig.untilState("previewing");
  rig.pass(80_000);

  await until(() => rig.bodies("impedance-measured").length === 2);
  const kinds = rig.events.map(({ body }) => body.kind).filter((kind) => /impedance|session/.test(kind));
  expect(kinds).toEqual(["impedance-measured", "session-started", "session-ended", "impedance-measured"]);
  expect(rig.bodies("impedance-measured")[1].body.subject).toBe("rat-7");
});

test("a plan that cannot be read is refused, and the one before it stands", async () => {
  const rig = await plannedRig();
  await rig.plan([["a", HOUR, HOUR]]);
  await rig.timekeeper.takePlan('{"v":2}');
  expect(rig.bodies("plan-refused")).toHaveLength(1);
  expect(rig.timekeeper.msToNextStart).toBeLessThanOrEqual(HOUR);
});

test("the wake lock is a process that lives while it is wanted, and a missing one is told of once", async () => {
  const log = join(scratchFolder(), "log");
  const script = `const note = (text) => fs.appendFileSync(process.argv[1], text); note("held "); process.stdin.resume().on("end", () => note("freed"))`;
  const failures = [];
  const lock = new WakeLock((message) => failures.push(message), [process.execPath, "-e", script, log]);
  for (const wanted of [true, true, false]) lock.hold(wanted);
  await expect.poll(() => readFileSync(log, "utf8"), { timeout: 30_000 }).toBe("held freed");

  const missing = new WakeLock((message) => failures.push(message), [join(log, "no-such-program")]);
  missing.hold(true);
  await until(() => failures.length > 0);
  missing.hold(true);
  expect(failures).toEqual([expect.stringContaining("turn sleep off")]);
});
