import { expect, test } from "vitest";
import { moveRun, skipRuns } from "./one-run.ts";
import { removeSchedule } from "./saving.ts";
import { listSchedules } from "./summaries.ts";
import { EVERY_DAY, planningLab } from "./testing/planning-lab.ts";

const NIGHTS = { rigs: ["rig-1", "rig-2"], at: "22:00", weekdays: EVERY_DAY, until: "2026-03-04" };

/** Three nights on two rigs, from today, the 2nd. */
function labWithNights() {
  const lab = planningLab();
  const { id, revision } = lab.save(NIGHTS).schedule;
  return {
    ...lab,
    edit: (change) => lab.save({ ...NIGHTS, at: "2026-03-02T22:00", ...change }, { id, revision }),
    skip: (choice = {}) => skipRuns(lab.schedules, { id, restore: false, ...choice }),
    move: (run, to) => moveRun(lab.schedules, { id: "Sleep", run, to }, "Maria"),
    starts: (rig?) => lab.plan(rig).map((run) => run.slice(8, 16)),
    ids: () => lab.schedules.planFor("rig-1").sessions.map((session) => session.id),
  };
}

test("the rigs of a group share each run's group id, and nothing else", () => {
  const runs = labWithNights().runs();
  expect(new Set(runs.map(({ plannedId }) => plannedId)).size).toBe(6);
  expect(new Set(runs.map(({ startUtcMs, groupId }) => `${startUtcMs} ${groupId}`)).size).toBe(3);
  expect(new Set(runs.map(({ groupId }) => groupId)).size).toBe(3);
});

test("a run is skipped on all rigs or on one, and can be restored", () => {
  const lab = labWithNights();
  lab.skip();
  lab.skip({ run: "2026-03-04", rigs: ["rig-2"] });
  expect([lab.starts("rig-1"), lab.starts("rig-2")]).toEqual([["03T22:00", "04T22:00"], ["03T22:00"]]);
  lab.skip({ restore: true });
  expect(lab.starts("rig-2")).toEqual(["02T22:00", "03T22:00"]);
  expect(() => lab.skip({ run: "2026-03-09" })).toThrow("has no coming run that starts 2026-03-09");
});

test("a skipped run frees its time, and cannot be restored once that is taken", () => {
  const lab = labWithNights();
  lab.skip();
  lab.save({ name: "Pilot", at: "22:30" });
  expect(() => lab.skip({ restore: true })).toThrow('clashes on rig-1 with "Pilot"');
});

test("a moved run keeps its id, and cannot go into the past or onto another", () => {
  const lab = labWithNights();
  const ids = lab.ids();
  lab.move("2026-03-03", "2026-03-03T08:15");
  expect(lab.starts("rig-2")).toEqual(["02T22:00", "03T08:15", "04T22:00"]);
  expect(lab.ids()).toEqual(ids);
  expect(() => lab.move("2026-03-03", "2026-03-02T08:00")).toThrow("is in the past");
  expect(() => lab.move("2026-03-03", "2026-03-04T21:30")).toThrow("clashes");
  lab.setClock("2026-03-02T22:10+01:00");
  expect(() => lab.move("2026-03-02", "2026-03-05T08:00")).toThrow("has already come");
});

test("an edit leaves past runs alone, and does not repeat today's at its new time", () => {
  const lab = labWithNights();
  lab.setClock("2026-03-02T23:15+01:00");
  lab.edit({ at: "2026-03-02T23:30" });
  expect(lab.starts()).toEqual(["02T22:00", "03T23:30", "04T23:30"]);
  expect(() => lab.edit({ subject: "rat-7" })).toThrow('Maria has changed "Sleep" meanwhile');
});

test("cancelling drops the coming runs and keeps the past ones on record", () => {
  const lab = labWithNights();
  lab.setClock("2026-03-03T12:00+01:00");
  removeSchedule(lab.schedules, "Sleep");
  expect(lab.runs().map(({ outcome }) => outcome)).toEqual(["unreported", "unreported"]);
  expect(listSchedules(lab.schedules)).toEqual([]);
});

test("steps of the console's clock neither repeat nor drop a run", () => {
  const lab = labWithNights();
  const ids = lab.ids();
  for (const time of ["2026-03-09T12:00Z", "2026-02-27T12:00Z", "2026-03-02T21:30Z", "2026-03-02T11:00Z"]) {
    lab.setClock(time);
    expect(lab.ids(), time).toEqual(ids);
  }
  lab.skip({ run: "2026-03-03" });
  expect(lab.starts()).toEqual(["02T22:00", "04T22:00"]);
});

test("a schedule follows its preset, and keeps it when that is removed", () => {
  const lab = planningLab();
  const patchInPlan = () => {
    lab.schedules.keepUp();
    return Object.values(lab.schedules.planFor("rig-1").schedules)[0].preset.patch;
  };
  lab.presets.Slow = { sampling: { rateHz: 25_000 } };
  lab.save({ at: "22:00", preset: "Slow" });
  lab.presets.Slow = { sampling: { rateHz: 30_000 } };
  expect(patchInPlan()).toEqual({ sampling: { rateHz: 30_000 } });
  delete lab.presets.Slow;
  expect(patchInPlan()).toEqual({ sampling: { rateHz: 30_000 } });
});
