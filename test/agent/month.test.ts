import { expect, onTestFinished, test } from "vitest";
import { EVERY_DAY, planningLab } from "../../apps/console/src/server/schedules/testing/planning-lab.ts";
import { startTestRig, until } from "../../apps/rig-agent/src/testing/test-rig.ts";

const STEP_MS = 30 * 60_000;
const DAY_MS = 86_400_000;

/** Stands still between the steps that it is told to take. The board's side reads `Date.now`, so that follows it. */
function fakeClock(utcMs: number) {
  let nowUtcMs = utcMs;
  const realNow = Date.now;
  Date.now = () => nowUtcMs;
  onTestFinished(() => {
    Date.now = realNow;
  });
  const timers = new Set();
  return {
    utcMs: () => Date.now(),
    uptimeMs: () => Date.now() - utcMs,
    after(ms, action) {
      const timer = { atUtcMs: Date.now() + ms, action };
      timers.add(timer);
      return () => timers.delete(timer);
    },
    async step() {
      nowUtcMs += STEP_MS;
      for (const timer of [...timers])
        if (timer.atUtcMs <= Date.now() && timers.delete(timer)) timer.action();
      await new Promise(setImmediate);
    },
  };
}

// Morocco's clocks went back on 10 March 2024 and forward on 14 April, so five weeks hold both changes.
test("a rig records every night of a month across both clock changes, 15 days of it with no console", async () => {
  const [start, end] = [Date.parse("2024-03-08T12:00Z"), Date.parse("2024-04-16T12:00Z")];
  const lab = planningLab(new Date(start).toISOString(), "Africa/Casablanca");
  lab.save({ at: "02:30", durationSeconds: 3, weekdays: EVERY_DAY, until: "2024-04-15" });
  const clock = fakeClock(start);
  const settings = { sampling: { rateHz: 1000, upperHz: 400 } };
  const rig = await startTestRig({ clock, settings, emulator: { speed: 1000 } });
  await rig.ask("preview", { on: false });

  const eventsOf = (kind) => rig.events.filter(({ body }) => body.kind === kind);
  const hasConsole = () => Date.now() < end - 16 * DAY_MS || Date.now() > end - DAY_MS;
  let delivered = 0;
  while (Date.now() < end) {
    if (hasConsole()) {
      lab.setClock(Date.now());
      while (delivered < rig.events.length) lab.catalog.record("rig-1", rig.events[delivered++]);
      await rig.timekeeper.takePlan(JSON.stringify(lab.schedules.planFor("rig-1")));
    }
    const isDue = rig.timekeeper.msToNextStart <= STEP_MS;
    const ended = eventsOf("session-ended").length;
    await clock.step();
    if (isDue)
      await until(() => eventsOf("session-ended").length > ended && rig.status().state.kind === "idle");
  }

  const everyNight = (month, from, to, utcTime) =>
    Array.from({ length: to - from + 1 }, (_, day) =>
      Date.parse(`2024-${month}-${String(from + day).padStart(2, "0")}T${utcTime}Z`),
    );
  const nights = [
    // On the 10th, the first of the two times that the clocks show 02:30.
    ...everyNight("03", 9, 10, "01:30"),
    ...everyNight("03", 11, 31, "02:30"),
    // On the 14th there is no 02:30, and it runs at 03:30.
    ...everyNight("04", 1, 14, "02:30"),
    ...everyNight("04", 15, 15, "01:30"),
  ];
  expect(eventsOf("session-started").map(({ at }) => Date.parse(at))).toEqual(nights);
  expect(lab.runs()).toMatchObject(
    nights.map((startUtcMs) => ({ startUtcMs, outcome: "complete", recordedSeconds: 3 })),
  );
  expect(lab.plan()).toEqual([]);
});
